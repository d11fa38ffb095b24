"""Opening ERA5's files as the Climate Data Store delivers them: NetCDF, alone or in a zip."""

import mmap
import shutil
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from seatrial.model.findings import InputError, input_error
from seatrial.reading import archives, sizes
from seatrial.reading.folder import Folder

_NETCDF = (".nc", ".nc4")
_GRIB = (".grib", ".grib1", ".grib2", ".grb", ".grb2")


def is_download(name: str) -> bool:
    """Whether a file is named as the data store's are. The ending does not tell which it is."""
    return name.lower().endswith((*_NETCDF, *_GRIB, ".zip"))


def _start(folder: Folder, name: str) -> bytes:
    try:
        with folder.path(name).open("rb") as file:
            return file.read(4)
    except OSError as error:
        raise folder.unreadable(name, error) from None


def zipped_table(folder: Folder, name: str) -> bytes | None:
    """The CSV file in a download that holds no NetCDF file. GRIB is refused."""
    start = _start(folder, name)
    if start == b"GRIB":
        raise input_error("grib_not_read", name)
    if not start.startswith(b"PK"):
        return None
    with archives.opened(folder.path(name), name, sizes.LOG) as archive:
        if archives.members(archive, *_NETCDF):
            return None
        if archives.members(archive, *_GRIB):
            raise input_error("grib_not_read", name)
    return archives.only_member(folder.path(name), name, ".csv")


@contextmanager
def opened(folder: Folder, name: str) -> Iterator[Any]:
    """The file's data set, or that of all the files with wind in a zip."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import netCDF4  # noqa: F401
            import xarray
    except ImportError:
        raise input_error("era5_not_installed", name) from None
    with ExitStack() as stack:
        paths = [folder.path(name)]
        if _start(folder, name).startswith(b"PK"):
            paths = _unpacked(paths[0], name, Path(stack.enter_context(TemporaryDirectory())))
        try:
            sets = [
                stack.enter_context(xarray.open_dataset(_source(p, stack), decode_timedelta=False))
                for p in paths
            ]
            winds = [data[parts] for data in sets if (parts := [*{"u10", "v10"} & {*data}])]
            if len(winds) < 2:
                yield (winds or sets)[0]
            else:
                yield xarray.merge(
                    winds, compat="no_conflicts", join="outer", combine_attrs="drop_conflicts"
                )
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError):
            raise input_error("era5_unreadable", name) from None


def _source(path: Path, stack: ExitStack) -> Any:
    """The open file. NetCDF on Windows misreads a path beyond ASCII, so Python maps such a file."""
    from netCDF4 import Dataset
    from xarray.backends import NetCDF4DataStore

    if str(path).isascii():
        return NetCDF4DataStore.open(str(path))
    with path.open("rb") as file:
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    stack.callback(_release, mapped)
    return NetCDF4DataStore(Dataset("mapped.nc", memory=mapped))


def _release(mapped: mmap.mmap) -> None:
    # NetCDF keeps its hold on a file that it failed to read.
    with suppress(BufferError):
        mapped.close()


def _unpacked(path: Path, name: str, target: Path) -> list[Path]:
    paths = []
    with archives.opened(path, name, sizes.LOG) as archive:
        for number, member in enumerate(archives.members(archive, *_NETCDF)):
            paths.append(target / f"{number}.nc")
            with archive.open(member) as packed, paths[-1].open("wb") as file:
                shutil.copyfileobj(packed, file)
    return paths
