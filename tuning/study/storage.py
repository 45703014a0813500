"""A study in Optuna's storage, with what it was made for."""

import os
import uuid
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...core import InputError, RouteloomError
from ..common import FilePath, check_format

if TYPE_CHECKING:
    import optuna

FORMAT = 1
DESIGN, OWNER = "routeloom", "routeloom:owner"
RANDOM_TRIALS = 8
_SQLITE_SIGNATURE = b"SQLite format 3\0"


def is_url(location: FilePath) -> bool:
    return isinstance(location, str) and "://" in location


class Store:
    """One study. The process that opened it last is the one that may write to it."""

    def __init__(self, storage: "optuna.storages.BaseStorage", name: str, place: str, seed: int) -> None:
        import optuna

        from .pruning import Pruner

        self.storage, self.place = storage, place
        self._token: str | None = None
        self.study = optuna.create_study(
            storage=storage,
            study_name=name,
            direction="minimize",
            load_if_exists=True,
            pruner=Pruner(),
        )
        # A resumed study must not draw its first random trials all over again.
        self.study.sampler = optuna.samplers.TPESampler(
            n_startup_trials=RANDOM_TRIALS,
            multivariate=True,
            group=True,
            constant_liar=True,
            seed=(seed * 1_000_003 + len(self.study.get_trials(deepcopy=False))) % 2**32,
        )

    def design(self) -> dict[str, Any] | None:
        """What the study was made for, unless it is new."""
        stored: dict[str, Any] | None = self.study.user_attrs.get(DESIGN)
        if stored is None and not self.study.get_trials(deepcopy=False):
            return None
        if not isinstance(stored, dict):
            raise InputError(f'{self.place}: Routeloom did not make the study "{self.study.study_name}" in it.')
        try:
            check_format(stored.get("format"), FORMAT, "study")
        except InputError as error:
            raise error.at(self.place) from None
        return stored

    def begin(self, design: dict[str, Any]) -> None:
        self.study.set_user_attr(DESIGN, {"format": FORMAT, **design})

    def take_over(self) -> None:
        """A lock would outlive `kill -9`. Instead, the newcomer goes on and any earlier process steps back."""
        self._token = uuid.uuid4().hex
        self.study.set_user_attr(OWNER, self._token)

    def confirm_owner(self) -> None:
        if self._token is not None and self.study.user_attrs.get(OWNER) != self._token:
            raise RouteloomError(f"{self.place}: another process has resumed this study, so this one leaves it.")

    def reopen(self, number: int) -> "optuna.Trial":
        """A trial that an earlier process left unfinished."""
        import optuna

        study_id = self.storage.get_study_id_from_name(self.study.study_name)
        return optuna.Trial(self.study, self.storage.get_trial_id_from_study_id_trial_number(study_id, number))


@contextmanager
def quiet_optuna() -> Iterator[None]:
    import optuna

    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)


@contextmanager
def open_store(location: FilePath | None, name: str, seed: int) -> Iterator[Store]:
    """Open or make a study in an SQLite file, at a storage URL, or else in memory."""
    import optuna
    from sqlalchemy.exc import SQLAlchemyError

    with quiet_optuna():
        if location is None:
            yield Store(optuna.storages.InMemoryStorage(), name, "the study", seed)
            return
        database, place = _connect(location)
        store = None
        try:
            store = Store(optuna.storages.get_storage(database), name, place, seed)
            yield store
        except (SQLAlchemyError, optuna.exceptions.StorageInternalError) as error:
            cause = _cause(error)
            raise RouteloomError(f"{place}: the storage failed: {cause}. The same command resumes.") from error
        except (RuntimeError, ValueError) as error:
            # Optuna raises these if a trial was finished by the process that took over.
            if store is not None and not isinstance(error, RouteloomError):
                store.confirm_owner()
            raise
        finally:
            database.remove_session()
            database.engine.dispose()


def _connect(location: FilePath) -> tuple["optuna.storages.RDBStorage", str]:
    """The storage, and its name for messages, without any password."""
    import optuna
    from sqlalchemy import URL, make_url
    from sqlalchemy.exc import ArgumentError, SQLAlchemyError

    if is_url(location):
        try:
            url = make_url(str(location))
        except (ArgumentError, ValueError):
            raise InputError("study: this is no storage URL, such as postgresql://user@host/database.") from None
        place = url.difference_update_query(["password"]).render_as_string(hide_password=True)
    else:
        place = os.fspath(location)
        _check_file(Path(place))
        url = URL.create("sqlite", database=os.path.abspath(place))
    try:
        # A run may outlast an idle connection.
        options = {"pool_pre_ping": True}
        return optuna.storages.RDBStorage(url.render_as_string(hide_password=False), options), place
    except ImportError as error:
        raise InputError(f"{place}: the database's driver is not installed: {_cause(error)}.") from None
    except (SQLAlchemyError, RuntimeError, optuna.exceptions.StorageInternalError) as error:
        raise InputError(f"{place}: the storage cannot be opened: {_cause(error)}.") from None


def _check_file(path: Path) -> None:
    try:
        with path.open("ab+") as file:
            file.seek(0)
            head = file.read(len(_SQLITE_SIGNATURE))
    except OSError as error:
        raise InputError(f"{path}: cannot hold a study: {error.strerror}.") from None
    if head not in (b"", _SQLITE_SIGNATURE):
        raise InputError(f"{path}: this is no SQLite database. A study file that changes the space goes to --space.")


def _cause(error: BaseException) -> str:
    while error.__cause__ is not None:
        error = error.__cause__
    return (str(error).strip().splitlines() or [type(error).__name__])[0].removesuffix(".")
