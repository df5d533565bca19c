"""An estimator's only way to data, assumptions and other estimates. It records every read.

Lineage follows branches. An estimate rests on what its branch, and the branches above it, had
read when it was emitted, and on its operands. So give each stratum a branch of its own.
"""

import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from discards.ledger.assumptions.declaration import RANDOM_SEED
from discards.ledger.assumptions.entries import BASE, Assumed
from discards.ledger.assumptions.scopes import scope_options, scope_text
from discards.ledger.digests import canonical
from discards.ledger.missing import Level, Missing
from discards.ledger.runs.emission import Details, worked_out
from discards.ledger.runs.fact_reader import FactReader, Years, plain
from discards.ledger.runs.flags import DOUBTFUL, NEW_CODE
from discards.ledger.runs.operands import of_assumption, of_estimate
from discards.ledger.runs.records import Estimate, Gap, Input, Note, Operand, Request, Respelling
from discards.ledger.runs.sources import Source, unit_keys
from discards.ledger.runs.uncertain import Uncertain, as_uncertain
from discards.store.fisheries import POUNDS_IN

if TYPE_CHECKING:
    import numpy as np

Term = float | Uncertain | Assumed | Estimate


class Reader(FactReader):
    """In a mixed fishery it is for one ``species``, which narrows all that it reads and emits."""

    def branch(self, *subject: object, species: str | None = None) -> "Reader":
        """A reader that inherits this one's lineage and keeps its own reads to itself."""
        parts = [str(part) for part in (self._subject, species, *subject) if part is not None]
        branch = Reader(self._work, species or self.species)
        branch._lineage, branch._doubts = dict(self._lineage), self._doubts
        branch._subject = " ".join(parts) or None
        return branch

    @contextmanager
    def attempt(self, *subject: object, species: str | None = None) -> Iterator["Reader"]:
        """A branch in which ``Missing`` is reported as a skip, and the run goes on."""
        branch = self.branch(*subject, species=species)
        try:
            yield branch
        except Missing as missing:
            branch.report(missing)

    @property
    def species_name(self) -> str:
        return self.species or self._work.snapshot.species

    def wants(self, species: str | None) -> bool:
        """For an estimator that takes all species: False where a trial is about another."""
        return self._work.snapshot.only_species in (None, species)

    def weight_from(self, unit: str) -> float:
        """What turns a weight in lb, kg or t into the fishery's unit."""
        return POUNDS_IN[unit] / POUNDS_IN[self.weight_unit]

    def assumption(
        self, name: str, /, *, year: int | None = None, **stratum: str | None
    ) -> Assumed | None:
        """The entry that applies to a stratum, in this run's year unless another is given."""
        self._require_declared(name)
        terms = {"year": int(year) if year else self.year, "scope": self._scope(stratum)}
        request = Request("assumption", name, canonical(terms))
        found: Assumed | Missing | None = self._ask(request)
        if isinstance(found, Missing):
            raise found
        if respellings := self._work.answers[request][0].respellings:
            flags = [self._doubt_code(name, one) for one in respellings]
            # On the entry too, since it may be an operand in another branch.
            return found and replace(found, flags=(*found.flags, *flags))
        return found

    def require(self, name: str, /, *, year: int | None = None, **stratum: str | None) -> Assumed:
        found = self.assumption(name, year=year, **stratum)
        if found is None:
            raise Missing(
                f"No {name} is assumed for {scope_text(self._scope(stratum))}.",
                self.assume_command(name, year=year, **stratum),
            )
        return found

    def scopes(self, name: str) -> list[Mapping[str, str]]:
        """The scopes for which an assumption is stated this year, to loop over."""
        self._require_declared(name)
        found = self._ask(Request("scopes", name, canonical({"year": self.year})), lineage=False)
        if self.species is None:
            return list(found)
        ours = [scope for scope in found if scope.get("species", self.species) == self.species]
        narrowed = [{k: v for k, v in scope.items() if k != "species"} for scope in ours]
        return list({canonical(scope): scope for scope in narrowed}.values())

    def assume_command(
        self, name: str, value: str = "VALUE", /, *, year: int | None = None, **stratum: str | None
    ) -> str:
        """The command that would state an assumption, for a remedy."""
        words = [f"discards assume {name} {value} --fishery {self.fishery}"]
        words += scope_options(self._scope(stratum))
        if year or self.year:
            words.append(f"--years {year or self.year}")
        if self._work.snapshot.scenario != BASE:
            words.append(f"--scenario {self._work.snapshot.scenario}")
        return " ".join([*words, "--source TEXT"])

    def load_command(self, kind: str) -> str:
        return f"discards load {kind} FILE --fishery {self.fishery}"

    def estimates(self, estimator: str, /, *, years: Years = "own", **where: Any) -> list[Estimate]:
        """Up-to-date results of an upstream estimator, in this scenario."""
        if estimator not in self._work.estimator.upstream:
            raise TypeError(f"{self._work.estimator.name} does not declare {estimator} upstream")
        yearly = self._work.snapshot.catalog.estimators[estimator].yearly
        terms = {"years": self._years(years, yearly), "where": plain(self._of_species() | where)}
        found: list[Estimate] = list(self._ask(Request("estimates", estimator, canonical(terms))))
        self._doubts |= {f for one in found for f in one.flags if DOUBTFUL.is_family_of(f)}
        return found

    def estimate(self, estimator: str, /, **where: Any) -> Estimate | None:
        found = self.estimates(estimator, **where)
        if len(found) > 1:
            raise TypeError(f"{len(found)} estimates of {estimator} match {where}")
        return found[0] if found else None

    def random(self, *stream: object) -> "np.random.Generator":
        """A seeded generator. Each named stream is independent of the others and of their order."""
        import numpy as np

        seed = int(self.require(RANDOM_SEED.name).value)
        name = [self._work.estimator.name, self.year, *self._of_species().values(), *stream]
        return np.random.default_rng([seed, zlib.crc32(canonical(name).encode())])

    def source(
        self,
        label: str,
        *name: object,
        units: Iterable[object] | None = None,
        degrees: float | None = None,
        sample: object = None,
    ) -> Source:
        """An independent source of error. ``name`` says which, in every estimator and year alike.

        So name its data ("trips", 2024), and not the figure. ``units`` are the names of its trips
        or PSUs, in which all strata and species then err together; a source without them belongs
        to one species. ``degrees`` marks a sample, and ``sample`` tells one stratum's from another.
        """
        whose = [self.fishery, self.species if units is None else None]
        return Source(
            canonical([*whose, *name]),
            label,
            None if units is None else unit_keys(units),
            None if degrees is None else float(degrees),
            None if sample is None else canonical([*whose, sample]),
        )

    def number(self, term: Term) -> Uncertain:
        """An operand with its error and flags, for arithmetic that no formula can hold."""
        if isinstance(term, Estimate):
            if term.terms is None:
                self._work.snapshot.errors.add_terms(self._work.upstream() or [term])
            return of_estimate(term)
        if not isinstance(term, Assumed):
            return as_uncertain(term)
        if id(term) not in self._work.assumed:
            snapshot, adopted = self._work.snapshot, None
            if term.from_estimate_id is not None and term.se is not None:
                [adopted] = snapshot.errors.estimates([term.from_estimate_id])
            declared = snapshot.catalog.assumptions[term.name]
            self._work.assumed[id(term)] = of_assumption(term, declared, adopted)
        return self._work.assumed[id(term)]

    def emit(
        self,
        quantity: str,
        formula: str,
        operands: Mapping[str, Term],
        *,
        unit: str,
        **details: Unpack[Details],
    ) -> Estimate:
        """Record an estimate: ``formula`` worked out on the operands, errors and flags included.

        A plain number is exact. What the branch has read brings the doubts it was loaded with.
        """
        numbers = {name: self.number(term) for name, term in operands.items()}
        if self._doubts:
            details["flags"] = self._doubts.union(details.get("flags", ()))
        estimate = worked_out(quantity, formula, numbers, unit, details)
        estimate.year, estimate.species = self.year, self.species
        estimate.inputs = (*self._lineage, *self._inputs_behind(estimate.operands))
        if self._work.estimates.setdefault(estimate.key, estimate) is not estimate:
            raise TypeError(f"{estimate.label} was emitted twice")
        return estimate

    def gap(
        self,
        reason: str,
        *,
        area: str | None = None,
        sector: str | None = None,
        method: str | None = None,
        dimensions: Mapping[str, str | None] | None = None,
    ) -> None:
        """Record that a part of the year was fished and has no figure, so the year has no total.

        Name the ``method`` where another may have the figure.
        """
        further = {name: code for name, code in (dimensions or {}).items() if isinstance(code, str)}
        text = canonical(further) if further else None
        self._work.gaps[Gap(self.species, area, sector, reason, method, text)] = None

    def report(self, missing: Missing) -> None:
        self._note(missing.level, missing.message, missing.remedy)

    def skip(self, message: str, remedy: str | None = None) -> None:
        self._note("skipped", message, remedy)

    def warn(self, message: str, remedy: str | None = None) -> None:
        self._note("warning", message, remedy)

    def _note(self, level: Level, message: str, remedy: str | None) -> None:
        self._work.notes[Note(level, self._subject, message, remedy)] = None

    def _doubt_code(self, name: str, code: Respelling) -> str:
        """Flag this branch, and note the remedy once for all the strata of a species."""
        flag = NEW_CODE.of(f"{name}={code.text}")
        self._doubts |= {flag}
        root, old = Reader(self._work), dict(code.scope)
        scope: dict[str, Any] = {**old, code.dimension: code.new}
        root.warn(
            f"Only some years have {code.text}, and it does not get the {name} that is stated "
            f"for {scope_text(old)}. Whether or not they mean the same, state one for it.",
            root.assume_command(name, **scope),
        )
        return flag

    def _inputs_behind(self, operands: Sequence[Operand]) -> list[Input]:
        """The reads of assumptions that are operands here but came from another branch."""
        if not (wanted := [one.assumption_id for one in operands if one.assumption_id]):
            return []
        here = {read.assumption_id for read in self._lineage}
        return [self._work.reads_of[key] for key in dict.fromkeys(wanted) if key not in here]

    def _scope(self, stratum: Mapping[str, str | None]) -> dict[str, str]:
        return self._of_species() | {k: v for k, v in stratum.items() if isinstance(v, str)}

    def _require_declared(self, name: str) -> None:
        if name not in (a.name for a in self._work.estimator.assumptions):
            raise TypeError(f"{self._work.estimator.name} does not declare the assumption {name}")
