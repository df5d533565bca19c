"""What each warning at load means for the figures made from its rows.

A warning's code becomes the flag ``doubtful:CODE``, which reports explain with the sentence here.
A code that is in neither list counts as a doubt.
"""

CODES_LOST, ROWS_LOST = LOSSES = "codes-lost", "rows-lost"
CODE_RENAMED = "code-renamed"
OF_A_SLICE = (*LOSSES, CODE_RENAMED, "appended-again", "repeated-line")
"""With no line, each is about one slice of its file, and has that slice's key as its value."""
_IF_MEANT = "If that is meant, load the same file again with --replace and a --note that says why."
_IF_RIGHT = "If the rows are right, load their whole slices again with --replace and a --note."

UNUSUAL = (
    "amounts-disagree",
    "appended-again",
    "catch-without-effort",
    CODE_RENAMED,
    "far-from-other-seasons",
    "far-from-other-trips",
    "implausible-weight",
    "no-effort",
    "nothing-kept",
    "pse-under-one",
    "repeated-effort",
    "repeated-line",
    "se-too-small",
    "trip-figure-on-each-row",
    "unusual-weight",
)
"""Each is of rows that may be right as they stand, and are then counted rightly."""
CAN_BE_CONFIRMED = (*LOSSES, *UNUSUAL)

DOUBTS: dict[str, str] = {
    # Any file
    "absent-column": "A file lacked a column that its layout reads, so its records say less than "
    "usual about what they count.",
    "appended-again": "Records that were already stored were added again, and may count twice.",
    "blank-code": "Some records name no area or sector where others do, and may be counted in "
    "the wrong place.",
    "blank-species": "Some records name no species in a file that has several, and count as the "
    "fishery's.",
    CODE_RENAMED: "A corrected file has a new area, sector or port much like one that it lacks. "
    "Both count, though they may be the same.",
    CODES_LOST: "A file replaced records of a species, area or other code with none, so the figure "
    f"may leave those out. {_IF_MEANT}",
    "date-outside-year": "A record is dated outside the fishing year in which it is counted.",
    "doubted-by-layout": "A record is marked in a way that may make it unlike the others with "
    "which it is counted.",
    "far-from-other-seasons": "A count, size or rate is far from those of other seasons, and may "
    "have been entered wrongly.",
    "far-from-other-trips": "One trip's effort or landing is many times any other's, and may have "
    "been entered wrongly.",
    "guessed-encoding": "A name in a file may have been garbled, so that its records are not "
    "counted with others of that name.",
    "mangled-identifier": "A spreadsheet seems to have changed the number of a trip, vessel or "
    "tag, so that records may be grouped or matched wrongly.",
    "merge-incomplete": "A record is put together from several lines, and one of them is missing.",
    "odd-code": "A record has a code that has no known meaning, and counts as if none had been "
    "recorded.",
    "other-nesting": "A survey's areas nest in another way than the fishery's, so that some fish "
    "may count twice.",
    "other-species": "A file names another species than the fishery's, and nobody has declared "
    "that the two are the same.",
    "possible-total": "A row that could be a total or an average of other rows is stored beside "
    "them, so some catch may count twice.",
    "place-without-species": "An area or sector of a file has only other species' names, and is "
    "left out. It may call this species by one of them.",
    "repeated-line": "Two records are alike in every way. Both count, though one may be a copy.",
    ROWS_LOST: "A file replaced records with far fewer, so the figure may cover only a part of the "
    f"fishing. {_IF_MEANT}",
    "similar-species": "Records under a name much like the fishery's species were left out as "
    "another species.",
    "time-zone": "A record is timed so near the turn of the fishing year that local time could "
    "put it in another year.",
    "total-disagrees": "A file's own total is not the sum of its rows, so a row may be missing or "
    "mistyped.",
    "unread-column": "A column was not read, though it looks like one that the estimates use.",
    "unread-count": "A column that may say how many each row stands for was not read, so each "
    "row counts as one.",
    "unread-unit": "A column that gives a unit was not read, so the figures may be in another "
    "unit than they were taken for.",
    # Sport
    "calendar-year": "A survey's figures seem to be by calendar year, while the fishing year "
    "starts in another month, so some may count in the wrong year.",
    "counts-disagree": "The fish reported as kept and as released do not add up to the reported "
    "catch.",
    "hook-counts-disagree": "An interview's releases by hook type do not add up to its releases.",
    "no-count": "A length was recorded without its number of fish, and is left out.",
    "no-counts": "A survey gave no figures for an area or sector that it lists.",
    "no-sector": "Some samples name no sector, and are left out of every sector's figure.",
    "one-hook-count": "An interview gave releases for one hook type only, and is left out of the "
    "share by hook.",
    "pse-under-one": "A survey's percent error is under 1, and may be a fraction. The interval "
    "would then be far too narrow.",
    "se-too-small": "A survey's standard error is tiny beside its count, and may be a CV or a "
    "percentage. The interval would then be far too narrow.",
    "unlikely-length": "A fish's length is improbable, and may be in the wrong unit.",
    # Crab
    "implausible-weight": "A weight does not fit its number of crab; one of them may be wrong.",
    "repeated-effort": "Two lines of a landing give the same pot lifts, which may count twice.",
    "catch-without-effort": "A ticket lands crab from 0 pot lifts, so effort may be understated.",
    "unusual-weight": "A landing's weight for each crab is far from the fishery's usual one.",
    # Fleet
    "amounts-disagree": "A catch has a count but a weight of 0, or the reverse, and the 0 may "
    "stand for one that was not recorded.",
    "no-effort": "A haul or trip has an effort of 0, which may mean that it was not recorded.",
    "nothing-kept": "Many trips have a kept weight of 0, which may mean that it was not recorded.",
    "trip-figure-on-each-row": "A figure that may be a whole trip's stands on each of its rows, "
    "and is added up.",
    # Tagging
    "condition-unknown": "Some tagged fish have no recorded condition, and are left out.",
    "good-with-bad-sign": "A fish counted as in good condition was recorded with a sign of injury.",
    "recapture-before-release": "A tag's recapture is dated before its release.",
    "recapture-of-either-release": "A fish was released twice, and its recapture could follow "
    "either release.",
    "recaptures-not-recorded": "Some tagged fish are left out, since nobody recorded whether "
    "they were caught again.",
    "release-in-two-conditions": "One tag was recorded in two conditions on one day, and counts "
    "as two releases.",
    "release-repeated": "One tag's release was recorded more than once, and counts as one.",
    # Salmon
    "reported-against-counts": "A study's stated mortality differs from its own counts. The "
    "stated figure is used.",
}
DOUBTS |= {code: f"{DOUBTS[code]} {_IF_RIGHT}" for code in UNUSUAL}

HARMLESS: frozenset[str] = frozenset(
    {
        # Each tells of something that was not recorded, and that no figure takes for known.
        "no-amount",
        "no-hook-counts",
        "unmeasured",
        "unread-period",
        # The estimator looks again, since files can come in any order.
        "haul-not-loaded",
        # The estimator gives no releases for such a row by itself.
        "catch-under-harvest",
        # No estimate rests on printed results.
        "reason-without-prediction",
    }
)
