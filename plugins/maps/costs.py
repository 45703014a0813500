"""What each departure from the typed address costs. The cheapest place on the map is the match.

Only the order and the rough sums matter: the right street without the house must beat the house on a misspelt street,
which must beat the house in the wrong town.
"""

# The street's name.
ACCENTS = 0.3
INITIALS = 0.5
KIND_LEFT_OUT = 0.6
SPELLING = 1.0
WORDS_LEFT_OUT = 2.0
NO_STREET = 3.0
MISSPELT = 5.0
OTHER_KIND = 5.5

# The house's number.
WITHIN_RANGE = 0.5
PART_OF_NUMBER = 1.5
NO_HOUSE = 4.0

# The town and the postcode.
NEAR_CENTRE = 0.1
WIDER_AREA = 0.6
OTHER_POSTCODE = 2.0
NEXT_TOWN = 5.0
OTHER_TOWN = 9.0

# Each word that is neither the street, the number, a town nor a postcode.
STRAY_WORD = 7.0

# Two places whose costs differ by less than TIE cannot be told apart. Within CLOSE, the second is worth a warning.
TIE = 0.25
CLOSE = 0.45
