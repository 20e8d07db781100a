"""Which runs rest on which data sets."""

from collections import defaultdict

from aerorisk.core.base.errors import InputError
from aerorisk.core.runs import listing, store
from aerorisk.core.storage import datasets
from aerorisk.core.storage.datasets import DataSet


def data_of(run: store.Record, outcome: store.Outcome) -> list[DataSet]:
    """The stored data sets that a run read or made. An error names one that is gone."""
    read = [datasets.describe(used.id, used.kind) for used in run.data if datasets.is_hash(used.id)]
    return read + [made for made in datasets.stored() if made.id == outcome.result.get("data_set")]


def runs_by_data_set(is_thorough: bool = False) -> dict[str, list[str]]:
    """Runs in the trash count, since they can be restored. `is_thorough` waits until all are read."""
    listed = listing.complete if is_thorough else listing.entries
    users = defaultdict(list)
    for entry in (*listed(deleted=False), *listed(deleted=True)):
        for reference in set(entry.data_sets):
            users[reference].append(entry.id)
    return dict(users)


def remove_data_set(data_set: DataSet) -> None:
    if users := runs_by_data_set(is_thorough=True).get(data_set.id):
        raise InputError(
            f"{data_set.name} is kept because runs use it, such as {', '.join(users[:3])}. "
            "Delete those runs and empty them from the trash first."
        )
    datasets.remove(data_set)
