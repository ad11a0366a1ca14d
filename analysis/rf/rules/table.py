"""The installation rules of ASRI's guidelines. Ids are stored with stations and studies, and never change."""

from dataclasses import dataclass
from typing import Literal

from analysis.rf.results import MECHANISMS, Mechanism

Strength = Literal["must", "should"]

_MIXING: frozenset[Mechanism] = frozenset({"transmitter_im"})
_RIGHT_TO_CHANNEL: frozenset[Mechanism] = frozenset({"co_channel"})
_RADIO_QUALITY = frozenset(MECHANISMS) - _RIGHT_TO_CHANNEL

_RADIO, _SITE, _ANTENNA, _CABLE, _ROOM = "Licence and radio", "Site", "Antenna", "Cable", "Equipment room"


@dataclass(frozen=True)
class Rule:
    """One installation rule, with its section in the guidelines."""

    id: str
    section: str
    strength: Strength
    topic: str
    title: str
    question: str = ""  # for the applicant and the inspector; "yes" means that the rule is met
    may_not_apply: bool = False
    bears_on: frozenset[Mechanism] = frozenset()  # an incumbent that fails the rule shares in these findings

    @property
    def kind(self) -> Literal["computed", "declared"]:
        """A rule with a question is declared by the applicant. The others are computed from the station's figures."""
        return "declared" if self.question else "computed"


# fmt: off
RULES = (
    Rule("licence", "Summary", "must", _RADIO, "An FCC licence that is in date", bears_on=_RIGHT_TO_CHANNEL),
    Rule("band-and-channel", "Summary", "must", _RADIO, "A channel that the station's service may use",
         bears_on=_RIGHT_TO_CHANNEL),
    Rule("type-acceptance", "§1.4", "must", _RADIO, "An FCC type-accepted radio", bears_on=_RADIO_QUALITY),
    Rule("ground-radio", "Summary", "should", _RADIO, "No aircraft radio on the ground", bears_on=_RADIO_QUALITY),
    Rule("transmit-power", "§1.4", "should", _RADIO, "No more than 25 W enroute, or 10 W for local use"),
    Rule("site-survey", "§1.1", "should", _SITE, "Every co-located station known, with its distance"),
    Rule("antenna-spacing", "§1.6", "should", _SITE, "60 ft across or 25 ft stacked from every other antenna",
         bears_on=_RADIO_QUALITY),
    Rule("transmitter-isolation", "§1.6", "should", _SITE, "45 dB from every other transmitter"),
    Rule("shared-antenna-isolation", "§1.6", "must", _SITE, "An isolator, or 45 dB of filtering, on a shared antenna",
         bears_on=_MIXING),
    Rule("antenna-gain", "§1.2", "should", _ANTENNA, "No more than unity gain"),
    Rule("retired-antennas", "§1.2", "should", _ANTENNA, "Decommissioned antennas taken down"),
    Rule("cable-type", "§1.3", "must", _CABLE, "A solid outer conductor outdoors", bears_on=_MIXING),
    Rule("cable-loss", "Summary", "should", _CABLE, "A cable fit for its length: LMR-400 to 60 ft, LDF4 to 100 ft"),
    Rule("cable-length", "Summary", "should", _CABLE, "No run longer than 100 ft"),
    Rule("grounding-kit", "§1.3", "must", _CABLE, "A grounding kit on more than 60 ft of outdoor cable"),

    Rule("coordination", "§1.1", "should", _SITE, "Users of affected frequencies consulted",
         "Have you been in touch with everyone whose frequency the survey shows a product on?", may_not_apply=True),
    Rule("line-of-sight", "Summary", "should", _SITE, "A clear view of arriving and departing aircraft",
         "Is the antenna's view of arriving and departing aircraft free of buildings, towers and terrain?"),
    Rule("antenna-mount", "§1.2", "should", _ANTENNA, "A mount that the maker approves",
         "Is the antenna on a mount that its maker approves?"),
    Rule("mount-hardware", "§1.2", "should", _ANTENNA, "Stainless or hot-dip galvanized hardware",
         "Are the mount and all its fittings stainless or hot-dip galvanized steel?", bears_on=_MIXING),
    Rule("antenna-grounding", "Summary", "should", _ANTENNA, "The mount bonded to the lightning protection",
         "Is the antenna's mount bonded to the roof's lightning protection?"),
    Rule("weatherproofing", "§1.2", "must", _ANTENNA, "Outdoor connections sealed",
         "Is every outdoor connection, the one at the antenna included, sealed against the weather?", bears_on=_MIXING),
    Rule("antenna-tag", "Summary", "should", _ANTENNA, "A weatherproof tag on the antenna",
         "Does the antenna carry a weatherproof tag with the call sign, the frequency and the owner's contact?"),
    Rule("unused-equipment", "§1.2", "should", _ANTENNA, "No unused antenna or abandoned cable left on site",
         "Have all your unused antennas and abandoned cables been taken off the site?", may_not_apply=True),
    Rule("grounding-kit-fitting", "§1.3", "must", _CABLE, "The outdoor grounding kit placed, bonded and sealed",
         "On an outdoor run of over 60 ft: is an approved grounding kit within 2 ft of the antenna, bonded to the "
         "building's ground, and sealed with butyl or vulcanizing tape under electrical tape?", may_not_apply=True),
    Rule("indoor-cable-grounding", "§1.3", "must", _CABLE, "The cable grounded indoors",
         "Is the cable bonded to earth inside the building, with an approved grounding kit?"),
    Rule("approved-connectors", "§1.3", "must", _CABLE, "Connectors that the cable's maker approves",
         "Does every cable end in a connector that its maker approves?", bears_on=_MIXING),
    Rule("non-ferrous-connectors", "§1.3", "should", _CABLE, "No iron or steel in connectors",
         "Are all connectors free of iron and steel, nickel-plated or not?", bears_on=_MIXING),
    Rule("surge-suppressor", "§1.3", "should", _CABLE, "A surge suppressor where the cable comes in",
         "Does the cable end indoors at an approved lightning surge suppressor?"),
    Rule("cable-labels", "§1.3", "should", _CABLE, "The cable labelled in three places",
         "Is the cable labelled at the antenna, where it enters the building, and at the radio or its cavity?"),
    Rule("cable-label-content", "§1.3", "must", _CABLE, "Cable labels in plain view, with owner and frequency",
         "Does each cable label give the owner and the frequency, and can it be read without opening a cabinet?",
         may_not_apply=True),
    Rule("spare-lines", "§1.3", "should", _CABLE, "Spare cables terminated, sealed and marked",
         "Does every spare cable have a 50-ohm load on one end or both, a weather seal and a label?",
         may_not_apply=True, bears_on=_MIXING),
    Rule("jumpers", "§1.3", "should", _CABLE, "Double-shielded jumpers",
         "Are all indoor jumpers double-shielded, such as RG-142, RG-223 or RG-393?",
         may_not_apply=True, bears_on=_MIXING),
    Rule("filters-fitted", "§1.6", "should", _ROOM, "The filters that the study calls for fitted",
         "Is every filter that the study counts on fitted and tuned?", may_not_apply=True, bears_on=_RADIO_QUALITY),
    Rule("secure-location", "Summary, §1.4", "must", _ROOM, "The radio in a secure room or cabinet",
         "Is the radio in a locked cabinet or a secure room?"),
    Rule("heat-and-moisture", "§1.4", "should", _ROOM, "The radio kept cool and dry",
         "Is the radio protected from damp and from too much heat?"),
    Rule("rack-grounding", "§1.4", "must", _ROOM, "Racks grounded",
         "Is every rack bonded to the building's earth ground?", may_not_apply=True),
    Rule("equipment-grounding", "§1.4", "should", _ROOM, "Equipment grounded",
         "Is every unit that has a ground terminal connected to the building's ground?"),
    Rule("rack-mounting", "§1.4", "should", _ROOM, "Equipment fastened in its rack",
         "Is every unit held in its rack by the mounts and fasteners that its maker recommends?", may_not_apply=True),
    Rule("frequency-label", "§1.4", "must", _ROOM, "The frequency on the transmitter's face",
         "Is the operating frequency shown on the front of the transmitter?"),
    Rule("telephone-surge-protection", "§1.5", "should", _ROOM, "Surge protection on telephone lines",
         "Does every telephone line to a remote site have surge protection?", may_not_apply=True),
)
# fmt: on

RULES_BY_ID = {rule.id: rule for rule in RULES}
DECLARED_RULES = tuple(rule for rule in RULES if rule.kind == "declared")
