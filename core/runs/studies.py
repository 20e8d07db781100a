"""From a file, a link or a dict to a validated study whose data sets are all in the store."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError, InputError, StudyError
from aerorisk.core.base.value import Value, faults
from aerorisk.core.base.version import VERSION
from aerorisk.core.runs import upgrade
from aerorisk.core.storage import datakinds, datasets
from aerorisk.core.storage.datakinds import ReadOptions
from aerorisk.core.study.schema import Study, controls


def validate(values: Mapping[str, Any]) -> Study:
    """Check the fields. Opens no path, so it is safe for values from a browser."""
    analysis = registry.get(values.get("analysis"))
    try:
        return analysis.study.model_validate({**analysis.local_defaults(), **upgrade.study(values)})
    except ValidationError as error:
        raise StudyError(faults(error)) from None


def data_sets(study: Study) -> dict[str, datasets.DataSet]:
    """The data set of each field that names one. The error says which are not on this installation."""
    found, missing = {}, {}
    for name, control in controls(type(study)).items():
        if control.data and (reference := getattr(study, name)):
            try:
                found[name] = datasets.describe(reference, control.data)
            except AeroriskError as error:
                missing[name] = str(error)
    if missing:
        raise StudyError(missing)
    return found


def prepare(study: Study | Mapping[str, Any], folder: Path = Path()) -> Study:
    """Validate a study from the command line or from Python, storing the files that it names by path."""
    values = upgrade.study(dict(study))
    for name, control in controls(registry.get(values.get("analysis")).study).items():
        if control.data and values.get(name):
            try:
                values[name] = _stored_reference(values[name], control.data, folder, values)
            except InputError as error:
                raise InputError(error.message, name) from None
    prepared = validate(values)
    data_sets(prepared)
    return prepared


def run_id(study: Study) -> str:
    """The same study gives the same id within one release, so a finished run is found again."""
    return id_of(study.model_dump(mode="json"), VERSION)


def id_of(values: Mapping[str, Any], version: str) -> str:
    return hashlib.sha256(json.dumps([version, values], sort_keys=True).encode()).hexdigest()[:12]


def changed_fields(values: Mapping[str, Any]) -> dict[str, Any]:
    """The shortest values that mean the same study on any installation, from a study's values as JSON."""
    analysis = registry.get(values["analysis"])
    usual = defaults(analysis.study)
    always = ("analysis", *analysis.local_defaults())
    return {name: value for name, value in values.items() if name in always or value != usual.get(name)}


def defaults(model: type[Value]) -> dict[str, Any]:
    """Each field's default, as JSON."""
    usual = {name: info.get_default(call_default_factory=True) for name, info in model.model_fields.items()}
    return dict(to_jsonable_python(usual))


def _stored_reference(given: Any, kind: str, folder: Path, values: Mapping[str, Any]) -> str:
    reader, options = datakinds.get(kind), ReadOptions()
    if isinstance(given, str) and (given in reader.builtins or datasets.is_hash(given)):
        return given
    if isinstance(given, Mapping):
        try:
            options = ReadOptions.model_validate({key: given[key] for key in given if key != "path"})
        except ValidationError as error:
            raise StudyError(faults(error)) from None
        given = given.get("path")
    paths = given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("give a built-in name, a hash, a path, or a table with a path and reading options")
    if len(paths) != 1 and not (paths and reader.several):
        raise InputError("give one file")
    files = [folder / Path(path).expanduser() for path in paths]
    if missing := next((path for path in files if not path.is_file()), None):
        names = f"; the built-in names are {', '.join(reader.builtins)}" if reader.builtins else ""
        raise InputError(f"there is no file {missing}{names}")
    if reader.options_in_study and len(files) == 1:
        implied = reader.options_in_study(files[0], values)
        options = ReadOptions(**{**implied, **options.model_dump(exclude_defaults=True)})
    name, content = datasets.pack([(path.name, path) for path in files])
    return datasets.add(kind, content, name, options).id
