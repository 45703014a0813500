"""Write deliveries.xlsx: a wholesaler's morning in Leeds. The shops, their addresses and their orders are made up.

Run it as `python examples/make_deliveries.py [FILE]`.
"""

import random
import sys
from pathlib import Path

import routeloom
from routeloom import Depot, Problem, Product, Stop, Vehicle

# Each district's rough centre and postcode area, and how many shops it has.
DISTRICTS = {
    "City Centre": (53.7985, -1.5440, "LS1", 4),
    "Headingley": (53.8205, -1.5775, "LS6", 3),
    "Chapel Allerton": (53.8290, -1.5375, "LS7", 3),
    "Roundhay": (53.8385, -1.5110, "LS8", 2),
    "Harehills": (53.8125, -1.5140, "LS8", 2),
    "Moortown": (53.8440, -1.5340, "LS17", 2),
    "Meanwood": (53.8275, -1.5660, "LS6", 1),
    "Horsforth": (53.8385, -1.6385, "LS18", 3),
    "Kirkstall": (53.8160, -1.6005, "LS5", 1),
    "Bramley": (53.8110, -1.6360, "LS13", 2),
    "Armley": (53.7975, -1.5900, "LS12", 2),
    "Pudsey": (53.7950, -1.6640, "LS28", 2),
    "Beeston": (53.7720, -1.5640, "LS11", 2),
    "Morley": (53.7460, -1.6010, "LS27", 3),
    "Middleton": (53.7490, -1.5400, "LS10", 1),
    "Rothwell": (53.7490, -1.4780, "LS26", 2),
    "Cross Gates": (53.8065, -1.4530, "LS15", 2),
    "Garforth": (53.7925, -1.3880, "LS25", 2),
    "Seacroft": (53.8225, -1.4590, "LS14", 1),
}
PRODUCTS = [
    Product("bread", (8, 0.06)),
    Product("milk", (21, 0.035)),
    Product("produce", (12, 0.05)),
    Product("drinks", (13, 0.02)),
]
# Each trade's delivery hours, and the most crates that it takes of each product.
TRADES = {
    "Café": ([("06:30", "08:30"), ("07:00", "09:00")], {"bread": 4, "milk": 4, "drinks": 3}),
    "Deli": ([("07:30", "10:30"), ("08:00", "11:00")], {"bread": 5, "produce": 4, "drinks": 4}),
    "Grocer": ([("07:00", "11:00"), ("08:00", "12:00")], {"bread": 6, "milk": 5, "produce": 9, "drinks": 8}),
    "Bistro": ([("09:30", "11:30"), ("10:00", "12:00")], {"bread": 3, "produce": 7, "drinks": 7}),
    "Stores": ([("08:00", "13:00"), ("09:00", "13:00")], {"bread": 4, "drinks": 14}),
}
SIGNS = [
    "Copper Kettle",
    "Blue Door",
    "Corner",
    "Old Mill",
    "Lantern",
    "Two Owls",
    "Green Gate",
    "Little Acorn",
    "Tram Stop",
]
STREETS = ["Bobbin Lane", "Shuttle Street", "Weft Road", "Spindle Row", "Carding Way", "Tenter Parade", "Dyehouse Walk"]
NOTES = ["Use the back door", "Ring the bell twice", "Loading bay: 20 minutes at most", "Collect the empty crates"]


def shops(chance: random.Random) -> list[Stop]:
    names = [(sign, trade) for sign in SIGNS for trade in TRADES]
    chance.shuffle(names)
    stops = []
    for district, (lat, lon, postcode, count) in DISTRICTS.items():
        for _ in range(count):
            sign, trade = names.pop()
            hours, most = TRADES[trade]
            orders = {product: chance.randint(1, crates) for product, crates in most.items()}
            data = {"address": f"{chance.randint(1, 120)} {chance.choice(STREETS)}, {district}, {postcode}"}
            if chance.random() < 0.25:
                data["note"] = chance.choice(NOTES)
            stop = Stop(
                f"{sign} {trade}",
                lat=round(lat + chance.uniform(-0.004, 0.004), 5),
                lon=round(lon + chance.uniform(-0.007, 0.007), 5),
                orders=orders,
                service=6 + sum(orders.values()) // 2,
                window=chance.choice(hours),
                skills=["chilled"] if "milk" in orders else [],
                data=data,
            )
            stops.append(stop)
    return stops


def deliveries() -> Problem:
    shared = {"speed": 28, "shift": ("06:00", "14:00"), "preparation": 15, "time_cost": 0.3}
    return Problem(
        name="Tuesday in Leeds",
        depots=[Depot("Cross Green depot", lat=53.7835, lon=-1.5045, window=("05:30", "15:00"))],
        vehicles=[
            Vehicle("Van", count=3, capacity=(900, 6), fixed_cost=35, distance_cost=0.3, **shared),
            Vehicle(
                "Fridge van", count=3, capacity=(1100, 7), fixed_cost=50, distance_cost=0.4, skills="chilled", **shared
            ),
            Vehicle("Fridge truck", capacity=(2200, 16), fixed_cost=85, distance_cost=0.6, skills="chilled", **shared),
        ],
        stops=shops(random.Random(7)),
        products=PRODUCTS,
        load_names=("kg", "m3"),
        metric={"name": "haversine", "detour": 1.3},
    )


if __name__ == "__main__":
    routeloom.write(deliveries(), sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("deliveries.xlsx"))
