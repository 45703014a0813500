"""The rules by which the members of an exchange pass solutions on."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from ...core import Component, InputError, Search, Snapshot, parameter
from .common import ranked

Delivery = tuple[int, Snapshot]


@frozen
class Transfer(Component):
    """Says which solutions go to whom when a round of an exchange ends. It is plain Python."""

    kind = "transfer"
    count: int = parameter(1, at_least=1, tune=(1, 20), help="The most solutions that a member is sent")
    every: int = parameter(1, at_least=1, tune=(1, 20), help="It applies once in so many rounds")

    def check_members(self, member_count: int) -> None:
        """Raise `InputError` if it cannot apply to so many members."""

    def deliveries(self, members: Sequence[Search]) -> Iterator[Delivery]:
        """Each solution with the position of its receiver. Nothing is delivered until every rule has been asked."""
        raise NotImplementedError


@frozen
class Send(Transfer):
    """One member's best solutions go to another."""

    name = "send"
    sender: int = parameter(0, at_least=0, help="The position of the member that sends; the first is 0")
    receiver: int = parameter(1, at_least=0, help="The position of the member that receives")

    def check(self) -> None:
        if self.sender == self.receiver:
            raise InputError(f"the sender and the receiver are both member {self.sender}.")

    def check_members(self, member_count: int) -> None:
        for role, position in (("sender", self.sender), ("receiver", self.receiver)):
            if position >= member_count:
                raise InputError(f"{role}: there is no member {position} among {member_count}; the first is 0.")

    def deliveries(self, members: Sequence[Search]) -> Iterator[Delivery]:
        for offer in members[self.sender].offers(self.count):
            yield self.receiver, offer


@frozen
class Broadcast(Transfer):
    """Each member gets the best solutions of all the others."""

    name = "broadcast"

    def deliveries(self, members: Sequence[Search]) -> Iterator[Delivery]:
        offers = [member.offers(self.count) for member in members]
        for receiver in range(len(members)):
            others = ranked(offer for sender, own in enumerate(offers) if sender != receiver for offer in own)
            yield from ((receiver, offer) for offer in others[: self.count])


@frozen
class Ring(Transfer):
    """Each member's best solutions go to the next, and the last one's to the first, as between islands."""

    name = "ring"

    def deliveries(self, members: Sequence[Search]) -> Iterator[Delivery]:
        for sender, member in enumerate(members if len(members) > 1 else ()):
            yield from (((sender + 1) % len(members), offer) for offer in member.offers(self.count))
