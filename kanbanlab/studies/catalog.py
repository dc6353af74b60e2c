"""The five studies, each by the name of its preset."""

from collections.abc import Callable, Iterator

from kanbanlab.studies import auto_supplier, gas_assembly, rework_cell, sunroof, supply_chain
from kanbanlab.studies.findings import Finding, Lab

STUDIES: dict[str, Callable[[Lab], Iterator[Finding]]] = {
    "sunroof": sunroof.rerun,
    "auto-supplier": auto_supplier.rerun,
    "gas-assembly": gas_assembly.rerun,
    "rework-cell": rework_cell.rerun,
    "supply-chain": supply_chain.rerun,
}
