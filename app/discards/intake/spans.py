"""SQL that sets each typed row that could be a summary beside the sums of the rows it spans."""

from collections.abc import Sequence
from itertools import compress, product
from typing import Any

from discards.intake.staging import Staging
from discards.intake.totals import adds_up
from discards.methods.sums import OF_A_WHOLE, ROUNDED_SHARE
from discards.store.kind import Column

_RECORD_NAMES = ("date", "trip", "haul", "pot", "tag", "psu")
_PLACES = ("area", "sector", "port", "vessel", "boat")
_SCOPE = ("year", "species", "source", "status")
"""Labels that a total shares with its parts."""


class Spans:
    """A load's rows, and the stored rows of its years, whose ``_file`` is NULL.

    A label is wide where it may stand for several: blank, "all", or an area with subareas.
    """

    def __init__(self, staging: Staging, incoming: str, standing: str | None) -> None:
        self._staging, self._kind = staging, staging.kind_with_dimensions
        self.labels: dict[str, Column] = {}
        self.figures: list[str] = []
        varying = staging.varying
        for one in self._kind.stored_columns:
            # A column that is blank in every row would only lengthen the queries.
            is_filled = standing or one.name in varying or one.default is not None
            if not one.in_file:
                continue
            if adds_up(one):
                self.figures += [one.name] * bool(is_filled or not self.figures)
            elif is_filled and one.type != "number" and one.name != "trip_hauls":
                self.labels[one.name] = one
        names = ", ".join(f'"{name}"' for name in (*self.labels, *self.figures))
        rows = f"SELECT _row AS _id, _file, sheet, line, {names} FROM ({incoming})"
        if standing:
            is_yearly = "year" in self.labels and self.labels["year"].required
            years = f"WHERE year IN (SELECT year FROM ({incoming}))" * is_yearly
            stored = f"SELECT -row_id, NULL, sheet, line, {names} FROM ({standing}) {years}"
            rows += f" UNION ALL {stored}"
        self._has_standing = bool(standing)
        self._is_nested = "area" in self.labels and self._stage_nesting()
        nested = f"FROM ({rows}) LEFT JOIN load_around USING (area)"
        self._rows = nested if self._is_nested else rows
        self._worded = {name for name, one in self.labels.items() if one.type in ("code", "text")}
        """The labels that may be wide where they are not blank. ``patterns`` finds which are."""
        self.matched: set[int] = set()
        """The ``_id`` of each row that is a summary, and so no part of a wider one."""

    def _stage_nesting(self) -> bool:
        """``_around`` is an area itself if it has subareas, and else its parent."""
        codes = self._staging.vocabulary.codes
        if len(codes.of("area")) < 2:
            return False
        count = self._staging.database.sql(
            """
            CREATE OR REPLACE TEMP TABLE load_around AS
            WITH links AS (SELECT area, parent FROM areas WHERE fishery = ? AND parent IS NOT NULL)
            SELECT parent AS area, parent AS _around FROM links
            UNION SELECT area, parent FROM links WHERE area NOT IN (SELECT parent FROM links)
            """,
            [codes.fishery.code],
        ).scalar()
        return bool(count)

    def patterns(self) -> tuple[list[set[str]], int]:
        """Each set of labels that is wide in some row, the smallest first, and the rows' count."""
        tests = ", ".join(map(self._is_wide, self.labels)) or "NULL"
        filled = ", ".join(f'count("{name}")' for name in self.labels)
        found = self._select(
            f"SELECT {tests}, [{filled}], count(*) FROM lines GROUP BY ALL ORDER BY ALL"
        )
        wide = [set(compress(self.labels, flags)) for flags in found]
        self._worded = {
            name
            for pattern, (*_, counts, _) in zip(wide, found, strict=True)
            for name in pattern.intersection(compress(self.labels, counts))
        }
        return sorted(wide, key=len), sum(count for *_, count in found)

    def groupings(self, wide: list[str], same: list[str]) -> list[list[str]]:
        """The labels that a summary may share with its rows, given those it has."""
        around = [[*same, "_around"]] * ("area" in wide and self._is_nested)
        # A season's total is often dated, on its last day.
        undated = [[name for name in same if name != "date"]] * ("date" in same)
        return [*around, same, *undated]

    def of_wide_rows(self, wide: list[str], same: list[str], keys: list[str]) -> Sequence[Any]:
        """Rows of one pattern, but for those that are plainly no summary. ``tried`` counts all."""
        if self._kind.states_wholes and self._worded.isdisjoint(wide):
            return []
        is_wide = " AND ".join(map(self._is_wide, wide))
        is_own = " AND ".join([is_wide, *(f"NOT {self._is_wide(name)}" for name in same)])
        places = [name for name in wide if name in self._worded & {"area", "sector"}]
        says_all = " OR ".join(map(_says_all, places))
        # A hash is far quicker than a key, and rules out most rows.
        rough = f"""hash({", ".join(["0", *(f'"{name}"' for name in keys)])})"""
        slack = f"{2 * ROUNDED_SHARE} * figures[#] + (parts + peers + 1) / 2"
        tests = [
            f"abs(figures[#] - sums[#]) <= {slack}",
            f"abs(2 * figures[#] - with_peers[#]) <= {slack}",
            "abs(figures[#] - means[#]) < 1",
            *["figures[#] >= sums[#] / 2"] * may_be_tally(wide),
        ]
        return self._select(
            f"""
            , own AS (
                SELECT _id, {_key(keys)} AS _key, {rough} AS _rough, _file, sheet, line,
                       {self._own_figures()} AS figures, {says_all or "false"} AS says_all
                FROM lines WHERE {is_own} AND NOT ({self._is_stated(wide)})
            ), groups AS (
                SELECT {_key(keys)} AS _key, {is_wide} AS _wide, count(*) AS parts,
                       min(_file) AS parts_file, count(_file) < count(*) AS parts_stored,
                       {self._each("sum")} AS sums, {self._each("avg")} AS means,
                       {self._each("min")} AS least, {self._each("max")} AS most
                FROM lines WHERE {rough} IN (SELECT _rough FROM own) GROUP BY ALL
            ), spanned AS (
                SELECT narrow.*, wide.parts - 1 AS peers,
                       [x[1] + x[2] FOR x IN list_zip(narrow.sums, wide.sums)] AS with_peers
                FROM groups AS narrow JOIN groups AS wide USING (_key)
                WHERE wide._wide AND NOT narrow._wide
            )
            SELECT *, count(*) OVER () AS tried FROM own JOIN spanned USING (_key)
            WHERE coalesce(_file, parts_file) IS NOT NULL
            QUALIFY says_all OR {" OR ".join(map(self._of_every_figure, tests))}
            ORDER BY _file, sheet, line
            """
        )

    def of_halves(self, patterns: Sequence[set[str]], labels: list[str]) -> Sequence[Any]:
        """Rows that name no trip or date, and are half the sum of some group, ``with_peers``.

        ``tried`` counts the groups. Rows of one ``series`` have the same labels where their groups
        vary, and were tried in ``alike`` groups. ``whole_label`` is a column that has a word such
        as Fleet, where nothing could declare it a whole.
        """
        if not any(pattern >= self.labels.keys() & _RECORD_NAMES for pattern in patterns):
            return []
        codes = [
            name
            for name in labels
            if self.labels[name].type in ("code", "text")
            and name not in (*_SCOPE, *_RECORD_NAMES, "month", "quarter")
        ]
        sometimes_wide = set().union(*patterns) - {*_SCOPE}
        varying = [set(), {*labels} - {*_SCOPE}, *({name} for name in codes)]
        varying += [{name, *sometimes_wide} for name in codes]
        shared = sorted({tuple(name for name in labels if name not in one) for one in varying})
        # A file's own total leaves out what is stored, and a later file's total does not.
        apart = [(), ("_is_new",)] if self._has_standing else [()]
        groups = ", ".join(
            f"{{'_way': {number}, '_key': {_key([*names, *more], number)}, "
            f"'_own': {_key([name for name in codes if name not in names], number)}}}"
            for number, (names, more) in enumerate(product(shared, apart))
        )
        is_half = f"abs(2 * figures[#] - with_peers[#]) <= {ROUNDED_SHARE} * with_peers[#] + parts"
        tests = [f'"{name}" IS NULL' for name in labels if name in _RECORD_NAMES]
        named = ", ".join(["''", *(f'"{name}"' for name in codes)])
        # Where an area names a slice, a later file of areas may yet declare it a whole.
        declarable = {"area"} & {*self._kind.slice}
        undeclared = [n for n in codes if n not in declarable and not self.labels[n].choices]
        whole_labels = ", ".join(
            f"""if(regexp_matches("{name}", '{OF_A_WHOLE}', 'i'), '{name}', NULL)"""
            for name in undeclared
        )
        return self._select(
            f"""
            , keyed AS (
                SELECT *, unnest([{groups}], recursive := true) FROM (
                    SELECT *, _file IS NOT NULL AS _is_new,
                           {self._is_part(labels, codes)} AS _is_part
                    FROM lines
                ) WHERE _is_part
            ), groups AS (
                SELECT _way, _key, count(*) - 1 AS parts, {self._each("sum")} AS with_peers,
                       min(_file) AS parts_file, count(_file) < count(*) AS parts_stored,
                       sum(hash(_id)) AS members
                FROM keyed GROUP BY _way, _key HAVING parts > 1 AND parts_file IS NOT NULL
            )
            SELECT _id, _file, sheet, line, {self._own_figures()} AS figures, _own AS series,
                   regexp_matches(concat_ws(' ', {named}), '{OF_A_WHOLE}', 'i') AS sounds_whole,
                   coalesce({whole_labels or "NULL"}) AS whole_label,
                   (SELECT count(DISTINCT members) FROM groups) AS tried, spanned.*
            FROM keyed JOIN (
                SELECT * EXCLUDE (_way), count(*) OVER (PARTITION BY _way) AS alike FROM groups
            ) AS spanned USING (_key)
            WHERE {" AND ".join([*tests, self._of_every_figure(is_half)])}
            ORDER BY _file, sheet, line, parts, _way
            """
        )

    def _is_part(self, labels: list[str], codes: list[str]) -> str:
        """SQL that is false of a stated whole, unless it has a code that no finer row has."""
        is_inner = "coalesce(area <> _around, true)" if self._is_nested else "true"
        if not (labels and self._kind.states_wholes):
            return is_inner
        blanks = " + ".join(f'("{name}" IS NULL)::INTEGER' for name in labels)
        scope = ", ".join(["''", *(f'"{name}"' for name in labels if name in _SCOPE)])
        is_alone = [
            f'(bool_and("{name}" IS NOT NULL) OVER (PARTITION BY {scope}) '
            f'AND {blanks} = min({blanks}) OVER (PARTITION BY {scope}, "{name}"))'
            for name in codes
        ]
        return f"{is_inner} AND ({' OR '.join([f'{blanks} = 0', *is_alone])})"

    def _select(self, query: str) -> Sequence[Any]:
        """``query`` goes on from a WITH clause that has ``lines``: the rows not yet matched."""
        matched = f"unnest(string_split('{' '.join(map(str, self.matched))}', ' '))::BIGINT"
        rest = f"FROM ({self._rows}) WHERE _id NOT IN (SELECT {matched})"
        lines = f"WITH lines AS NOT MATERIALIZED ({rest if self.matched else self._rows}) "
        return self._staging.database.sql(lines + query).all()

    def _is_wide(self, name: str) -> str:
        blank = f'"{name}" IS NULL'
        if name not in self._worded:
            return blank
        # Where an area names a slice, its row is a stated whole.
        if name == "area" and self._is_nested and "area" not in self._kind.slice:
            blank += " OR area = _around"
        return f"CASE WHEN {blank} THEN true ELSE {_says_all(name)} END"

    def _is_stated(self, names: Sequence[str]) -> str:
        """SQL that is true of a row whose blanks in all these columns are declared wholes."""
        blanks = " AND ".join(f'"{name}" IS NULL' for name in names)
        return blanks if self._kind.states_wholes else "false"

    def _own_figures(self) -> str:
        """A count that the file leaves to its default says nothing of what a row sums."""
        listed = ", ".join(
            f'"{name}"' if name in self._staging.given else f'if(_file IS NULL, "{name}", NULL)'
            for name in self.figures
        )
        return f"[{listed}]::DOUBLE[]"

    def _each(self, aggregate: str) -> str:
        listed = ", ".join(f'{aggregate}("{name}")' for name in self.figures)
        return f"[{listed}]::DOUBLE[]"

    def _of_every_figure(self, test: str) -> str:
        """``#`` stands for a figure's place in the lists. One that is unknown passes."""
        places = range(1, len(self.figures) + 1)
        return " AND ".join(f"coalesce({test.replace('#', str(n))}, true)" for n in places)


def may_be_tally(wide: Sequence[str]) -> bool:
    return not {"year", *_RECORD_NAMES, *_PLACES}.isdisjoint(wide)


def _says_all(name: str) -> str:
    """The first letter rules out nearly every row, and is much quicker than the pattern."""
    return (
        f"""CASE WHEN ascii("{name}") IN {tuple(b"AaCcOo")} THEN """
        f"""regexp_full_match("{name}", 'all([ _-].*)?|combined|overall', 'i') ELSE false END"""
    )


def _key(names: Sequence[str], grouping: int = 0) -> str:
    """One value for a group, in which blanks agree. DuckDB's hashes of text would collide."""
    # Text comes first, so that every key is a BLOB: a short one would be a BIGINT.
    terms = [f"'{grouping}'", *(f'"{name}"' for name in names)]
    return f"""create_sort_key({", ".join(f"{term}, 'ASC NULLS LAST'" for term in terms)})"""
