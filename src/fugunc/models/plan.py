"""Works out, from what a case gives, which equations lead to which outputs."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import cast

import numpy as np

from fugunc import stopping
from fugunc.models.declaration import Array, Check, Declaration, Step, UnitForm, Values


@dataclass(eq=False)
class Plan:
    """The quantities that can be had, each after those that it needs. Cases that give the same inputs share one."""

    model: Declaration
    given: Mapping[str, UnitForm | None]
    inapplicable: Collection[int]  # places in model.steps
    parents: dict[str, tuple[str, ...]] = field(default_factory=dict)
    steps: dict[str, Step] = field(default_factory=dict)
    _candidates: dict[str, list[Step]] = field(default_factory=dict)
    _ancestry: dict[tuple[str, ...], tuple[str, ...]] = field(default_factory=dict)
    _descent: dict[frozenset[str], frozenset[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for place, each in enumerate(self.model.steps):
            if place not in self.inapplicable:
                for quantity in each.gives:
                    self._candidates.setdefault(quantity.name, []).append(each)
        for name in self.model.quantities:
            self._resolve(name)

    def __contains__(self, name: str) -> bool:
        return name in self.parents

    def leading_to(self, targets: Iterable[str]) -> tuple[str, ...]:
        """The targets and all that they rest on, in the order of calculation."""
        targets = tuple(targets)
        if targets not in self._ancestry:
            found: dict[str, None] = {}

            def visit(name: str) -> None:
                if name not in found:
                    for parent in self.parents[name]:
                        visit(parent)
                    found[name] = None

            for target in targets:
                visit(target)
            self._ancestry[targets] = tuple(found)
        return self._ancestry[targets]

    def following(self, sources: Iterable[str]) -> frozenset[str]:
        """The sources and all that rests on them."""
        sources = frozenset(sources)
        if sources not in self._descent:
            found = set(sources)
            for name, parents in self.parents.items():
                if not found.isdisjoint(parents):
                    found.add(name)
            self._descent[sources] = frozenset(found)
        return self._descent[sources]

    def evaluate(
        self,
        targets: Iterable[str],
        given: Mapping[str, float],
        vary: Mapping[str, Callable[[Array, Values], Array]] | None = None,
        known: Values | None = None,
    ) -> Values:
        """The targets and all that they rest on. Screening values and draws both come from here.

        ``vary[name]`` turns an input's value into its draws. What is ``known`` is not computed again.
        """
        values = dict(known or {})
        # Whoever takes a result checks that it is finite, and can then name the inputs at fault.
        with np.errstate(all="ignore"):
            for name in self.leading_to(targets):
                if name in values:
                    continue
                stopping.check()  # every analysis comes through here
                if each := self.steps.get(name):
                    found = each.function(*[values[need] for need in each.needs])
                    if len(each.gives) == 1:
                        values[name] = found
                    else:
                        names = [quantity.name for quantity in each.gives]
                        values.update(zip(names, cast(Iterable[object], found), strict=True))
                elif name in self.given:
                    form = self.given[name]
                    values[name] = np.float64(given[name]) * (form.factor(values) if form else 1.0)
                else:
                    values[name] = np.float64(self.model.inputs[name].default)
                if vary and name in vary:
                    values[name] = vary[name](values[name], values)
        return values

    def checks(self, outputs: Iterable[str]) -> list[Check]:
        """The limits of validity that bear on these outputs, and that the case has the inputs for."""
        in_use = set(self.leading_to(outputs))
        return [
            check
            for check in self.model.checks
            if not in_use.isdisjoint(check.bears_on or check.needs[:1])
            and all(need in self for need in check.needs)
            and check.equation_of not in self.given
        ]

    def origin(self, name: str) -> str:
        if name in self.steps:
            return "estimated" if self.steps[name].estimate else "derived"
        return "given" if name in self.given else "default"

    def missing(self, name: str) -> list[str]:
        """The inputs to give so that a quantity can be had, each with its alternatives."""
        if name in self:
            return []
        if form := self.given.get(name):
            return [f"{need} (for the unit of {name})" for need in form.needs if need not in self]
        routes = [
            list(dict.fromkeys(item for need in each.needs for item in self.missing(need)))
            for each in self.candidates(name)
        ]
        spec = self.model.inputs.get(name)
        if routes and (spec is None or spec.load):
            return routes[0]
        return [f"{name} (or {' and '.join(routes[0])})" if routes else name]

    def rules_out(self, name: str) -> bool:
        """Whether it has no meaning in this case, whatever else were given."""
        return name not in self.model.inputs and not self.candidates(name)

    def candidates(self, name: str) -> list[Step]:
        """The steps that apply to this case and give the quantity, whether or not they can be fed."""
        return self._candidates.get(name, [])

    def _resolve(self, name: str) -> bool:
        if name in self:
            return True
        if name in self.given:
            form = self.given[name]
            return self._accept(name, form.needs if form else ())
        for each in self.candidates(name):
            if self._accept(name, each.needs):
                self.steps[name] = each
                return True
        spec = self.model.inputs.get(name)
        return spec is not None and spec.default is not None and self._accept(name, ())

    def _accept(self, name: str, needs: tuple[str, ...]) -> bool:
        if not all(self._resolve(need) for need in needs):
            return False
        self.parents[name] = needs
        return True


class Planner:
    def __init__(self, model: Declaration) -> None:
        self.model = model
        self._plans: dict[object, Plan] = {}

    def plan(self, forms: Mapping[str, UnitForm | None], values: Mapping[str, float]) -> Plan:
        """``forms`` has the given inputs; ``values`` is what a step's ``applies`` is shown."""
        inapplicable = tuple(
            place for place, each in enumerate(self.model.steps) if each.applies and not each.applies(values)
        )
        key = (frozenset(forms.items()), inapplicable)
        if key not in self._plans:
            self._plans[key] = Plan(self.model, forms, inapplicable)
        return self._plans[key]
