"""Which of a file's species are read, and the code under which each is stored."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from discards.intake.binding import Field, Part
from discards.intake.body import Body, SetAside
from discards.intake.cells import Fault, as_identifier, tidy, translated
from discards.intake.headers import Header
from discards.intake.layout import Layout, Origin
from discards.intake.problems import MOST_LISTED, Problem, Unreadable, listed
from discards.intake.species_names import SpeciesNames, Tie
from discards.intake.vocabulary import Vocabulary
from discards.store.kind import Kind
from discards.wording import quoted, spelling_key


@dataclass
class SpeciesChoice:
    """For one file. A species is named by a part of a wide file, or in each row's cell."""

    vocabulary: Vocabulary
    kind: Kind
    layout: Layout
    asked: str | None
    """The option ``--species``."""
    problems: list[Problem] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    ties: list[Tie] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.fishery = self.vocabulary.codes.fishery
        self.names = SpeciesNames(self.vocabulary, self.layout)
        self._wanted = self.asked or (None if self.fishery.is_mixed else self.fishery.species)
        # What 1.0.0 loaded without reading its species may have been right, and is only doubted.
        self._is_lenient = self.kind.has_species and bool(self.kind.column("species").since)

    def choose_parts(self, headers: Sequence[Header]) -> list[Header]:
        """Drop the parts that are of another species. Returns the sheets that have any left."""
        if not self.kind.has_species:
            return list(headers)
        parts = [part for header in headers for part in header.binding.parts]
        for part in parts:
            self._supply(part, headers[0])
        names = {id(part): self._name(part.fields["species"]) for part in parts if _is_fixed(part)}
        found = [name for name in dict.fromkeys(names.values()) if name]
        kept = self._choose(dict.fromkeys(found), is_wide=True)
        self._note_ties(found, kept)
        if unread := [self.names.usual(name) for name in found if name not in kept]:
            self.remarks.append(f"Species not read: {listed(unread)}.")
        for header in headers:
            binding = header.binding
            binding.keep([one for one in binding.parts if names.get(id(one)) in (None, *kept)])
            for part in filter(_is_fixed, binding.parts):
                name = names[id(part)] or self.asked
                self._store(part, Origin(), name and self.names.code(name, self.asked))
        return [header for header in headers if header.binding.parts]

    def choose_rows(self, bodies: Sequence[Body], aside: SetAside) -> None:
        """Set aside the rows whose cell names another species."""
        if not self.kind.has_species:
            return
        columns = [
            (body, one, self._names_in(body, one))
            for body in bodies
            for one in _by_cell(body.binding.fields)
        ]
        lines = {name: line for *_, texts in columns for name, line in reversed(texts.values())}
        found = {name: line for name, line in sorted(lines.items(), key=lambda x: x[1]) if name}
        kept = self._choose(found, is_wide=False)
        self._note_ties(found, kept)
        others = [name for name in found if name not in kept]
        if others and (blanks := [n for one in columns if (n := self._first_blank(*one))]):
            self._warn(
                "blank-species",
                f"the file has several species, and its rows without one, from line "
                f"{min(blanks)}, count as {self._wanted}. If they are not, fill the species in.",
            )
        for body, one, texts in columns:
            if unwanted := {text for text, (name, _) in texts.items() if name in others}:
                test = body.holds(one.cells[0], unwanted.__contains__)
                if self.kind.zero_for_other_species:
                    self._zero(body, test)
                else:
                    self._warn_of_emptied_places(body, test, kept)
                    body.drop(test, "of another species", aside)
            codes = {
                spelling_key(text): self.names.code(name, self.asked)
                for text, (name, _) in texts.items()
                if name and name in kept
            }
            if self.asked and self.fishery.is_mixed:
                code = self.names.code(self.asked)
                codes[""] = self.vocabulary.accept(one.column, code) or code
            for part in body.binding.parts:
                if part.fields.get("species") == one:
                    self._store(part, replace(one.origin, codes={**one.origin.codes, **codes}))
        if others:
            fate = (
                "Kept as samples with none" if self.kind.zero_for_other_species else "Other species"
            )
            self.remarks.append(f"{fate}: {listed(others)}.")

    def _warn_of_emptied_places(self, body: Body, is_other: str, kept: Sequence[str]) -> None:
        """An area or sector that has only another name may just call the species that."""
        placing = [one for one in body.binding.fields if one.column.name in ("area", "sector")]
        cells = ", ".join(sorted({f"c{at}" for one in placing for at in one.cells}))
        if self.asked or not (kept and cells and self._is_lenient):
            return
        emptied = (
            f"SELECT min(line) FROM ({body.rows}) GROUP BY {cells} HAVING bool_and({is_other})"
        )
        if lines := body.database.sql(emptied).scalars().all():
            self._warn(
                "place-without-species",
                f"the area or sector of line {min(lines)} has no {self._wanted}, only other names. "
                f"If one is the same species, withdraw this load, run {self._declaring('NAME')} "
                f"and load the file again. If not, load it with --species {quoted(kept[0])}.",
            )

    def _note_ties(self, found: Iterable[str], kept: Sequence[str]) -> None:
        """What a change in ``same_species`` could overturn. A doubted name has its warning."""
        own = [] if self.fishery.is_mixed else [self.fishery.species]
        for name in found:
            if name in kept:
                species = own or [self.names.code(name, self.asked)]
            else:
                species = [*own, *filter(None, [self.asked])]
            for tie in (self.names.tie(name, one) for one in species):
                is_plain = spelling_key(tie.species) in map(spelling_key, tie.names)
                if tie.is_same == (name in kept) and not is_plain:
                    self.ties.append(tie)

    def _first_blank(
        self, body: Body, one: Field, texts: Mapping[str, tuple[str | None, int]]
    ) -> int | None:
        """The first line that names no species, but for a sample in which nothing was caught."""
        blanks = {text: line for text, (name, line) in texts.items() if name is None}
        counts = self.kind.zero_for_other_species
        if not (blanks and counts):
            return min(blanks.values(), default=None)
        places = [at for at, column in body.binding.figures.items() if column.name in counts]
        caught = " OR ".join(f"regexp_matches(c{at}, '[1-9]')" for at in places) or "false"
        is_blank = body.holds(one.cells[0], {"", *blanks}.__contains__)
        first = f"SELECT min(line) FROM ({body.rows}) WHERE {is_blank} AND ({caught})"
        return body.database.sql(first).scalar()

    def _supply(self, part: Part, header: Header) -> None:
        """A file that names no species is about its layout's only one, or the one asked for."""
        if "species" in part.fields:
            return
        name = next(iter(self.layout.species)) if len(self.layout.species) == 1 else self.asked
        if name:
            origin = Origin(value=name)
            part.fields["species"] = Field(self.kind.column("species"), origin, "species", (), name)
        elif self.fishery.is_mixed and self.kind.readable:
            raise Unreadable(
                "no-species",
                f"{self.fishery.code} is a mixed fishery, and the file names no species. Add a "
                "species column, or give --species NAME.",
                header.line,
                header.sheet.name,
            )

    def _name(self, one: Field, text: str | None = None) -> str | None:
        text = tidy(one.constant if text is None else text)
        name = translated(one, text, self.layout.missing)
        return text if isinstance(name, Fault) else name and as_identifier(name)

    def _names_in(self, body: Body, one: Field) -> dict[str, tuple[str | None, int]]:
        """Each text of the column, with the name that it gives and its first line."""
        texts = body.database.sql(
            f"SELECT coalesce(c{one.cells[0]}, ''), min(line) FROM ({body.rows}) "
            "GROUP BY 1 ORDER BY 2 DESC"
        ).all()
        found = {tidy(text): (self._name(one, text), line) for text, line in texts}
        return dict(reversed(found.items()))

    def _choose(self, found: Mapping[str, int | None], is_wide: bool) -> list[str]:
        """The names that are read. ``found`` gives the first line of each."""
        wanted = self._wanted
        if wanted is None or not found:
            return list(found)
        if not is_wide and not self.asked and self._is_chosen_by_layout():
            return list(found)
        kept = [name for name in found if self.names.is_same(name, wanted)]
        if not kept:
            kept = self._without_a_match(found, wanted, is_wide)
        elif not self.asked:
            for name in found:
                if name not in kept and self.names.is_like(name, wanted):
                    self._warn(
                        "similar-species",
                        f"{name} was taken for another species than {wanted}. If they are one, "
                        f"withdraw this load, run {self._declaring(name)} and load the file again. "
                        f"If not, load it with --species {quoted(kept[0])}.",
                        name,
                    )
        if not self.fishery.is_mixed:
            for name in {spelling_key(name): name for name in reversed(kept)}.values():
                if not self.names.is_same(name, self.fishery.species):
                    shown = self.names.usual(name) if is_wide else name
                    self._warn(
                        "other-species",
                        f"the file's {shown} is counted as {self.fishery.species}, and estimates "
                        f"from it are flagged. If they are one species: {self._declaring(shown)}",
                        shown,
                    )
        return kept

    def _without_a_match(
        self, found: Mapping[str, int | None], wanted: str, is_wide: bool
    ) -> list[str]:
        names = list(found)
        if self.asked and self.kind.zero_for_other_species:
            self.remarks.append(f"The file has no {self.asked}.")
            return []
        known = list(self.layout.species) if is_wide and self.layout.species else names
        alike = [
            name
            for name in known
            if self.names.is_same(name, wanted) or self.names.is_like(name, wanted)
        ]
        if not self.asked:
            # Of a wide file, the first is what was read before its layout knew of the others.
            if is_wide and self._is_lenient and (not alike or alike[0] == names[0]):
                return names[:1]
            is_one = len({self.names.declared.key(self.names.usual(name)) for name in names}) == 1
            if not is_wide and (is_one or self._is_lenient):
                return names
            if (is_one and not alike) or alike == names:
                return names
        shown = [self.names.usual(name) if is_wide else name for name in names]
        likely = self.names.usual(alike[0]) if alike and alike[0] in names else shown[0]
        self.problems += [
            Problem("other-species", f"species {name} is not known to be {wanted}.", line=line)
            for name, line in zip(shown[:MOST_LISTED], found.values(), strict=False)
            if line
        ]
        raise Unreadable(
            "no-species",
            f"the file has no {wanted}, but {listed(shown)}. Choose one with --species "
            f"{quoted(likely)}, or declare that it is the same: {self._declaring(likely, wanted)}. "
            "To keep them all, use a fishery added with --mixed.",
        )

    def _is_chosen_by_layout(self) -> bool:
        """A layout that keeps only listed values of the species column has made the choice."""
        rules = [rule for rule in self.layout.whole.set_aside if rule.none_of and not rule.also]
        origin = self.layout.whole.columns.get("species", Origin(("species",)))
        headers = set(map(spelling_key, origin.headers))
        return any(spelling_key(rule.column) in headers for rule in rules)

    def _store(self, part: Part, origin: Origin, constant: str | None = None) -> None:
        one = part.fields.pop("species")
        if self.fishery.is_mixed and (one.cells or constant):
            column = replace(one.column, type="code")
            part.fields["species"] = Field(column, origin, one.label, one.cells, constant)
        elif one.column.type == "text" and (one.cells or self.layout.gives("species")):
            part.fields["species"] = one

    def _zero(self, body: Body, is_other: str) -> None:
        """Give the rows of other species a part of their own, in which nothing was caught."""
        for number, part in enumerate(list(body.binding.parts)):
            fields = {name: one for name, one in part.fields.items() if name != "species"}
            for name in fields.keys() & self.kind.zero_for_other_species:
                fields[name] = Field(fields[name].column, Origin(value="0"), name, (), "0")
            body.binding.parts.append(Part(fields))
            body.part_tests.append(f"{body.part_tests[number]} AND {is_other}")
            body.part_tests[number] += f" AND NOT {is_other}"

    def _declaring(self, name: str, species: str | None = None) -> str:
        return (
            f"`discards assume same_species {quoted(species or self.fishery.species)} --where "
            f"{quoted(f'name={name}')} --fishery {self.fishery.code} --source TEXT`"
        )

    def _warn(self, code: str, message: str, value: str | None = None) -> None:
        self.problems.append(Problem(code, message, value=value, severity="warning"))


def _is_fixed(part: Part) -> bool:
    return "species" in part.fields and not part.fields["species"].cells


def _by_cell(fields: Iterable[Field]) -> list[Field]:
    return list(
        {one.cells: one for one in fields if one.column.name == "species" and one.cells}.values()
    )
