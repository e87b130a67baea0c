"""A record that pools several sites, in the studies of one of them."""

import numpy as np

from addin.declaring.inputs import Inputs
from addin.inputs.tables.annual import check_one_a_year
from addin.model.grid import locating
from addin.model.wording import choose
from addin.studies.models import shared
from calc.arrays import paired
from calc.messages import InputError, Text

INPUTS = (shared.SITES, shared.SITE)


def sites_of(inputs: Inputs) -> tuple[np.ndarray, str]:
    """The site of each listed peak, and the one where the dam is."""
    listed = inputs[shared.PEAKS]
    sites = np.array(inputs.get(shared.SITES) or [""] * listed.size)
    paired(listed, np.ones(sites.size), shared.SITES.name)
    check_sites(inputs, sites)
    names = list(dict.fromkeys(sites.tolist()))
    try:
        return sites, names[0] if len(names) == 1 else choose(inputs[shared.SITE], names)
    except InputError as error:
        raise error.about(shared.SITE.name) from None


def check_sites(inputs: Inputs, sites: np.ndarray) -> None:
    """Each site has one peak a year."""
    grid, reading = inputs.sources[shared.PEAKS.name]
    if len(set(sites)) > 1:
        with locating(grid, reading):
            check_one_a_year(reading.located, shared.PEAKS.fields[-1].key, sites.tolist())


def own_site(inputs: Inputs) -> Inputs:
    """For a study that knows nothing of sites, which would otherwise take them all for one river."""
    if len(set(inputs.get(shared.SITES) or ())) < 2:
        return inputs
    try:
        sites, site = sites_of(inputs)
    except InputError as error:
        raise inputs.locate(error) from None
    if shared.VOLUMES in inputs:
        inputs = inputs.aligned(shared.PEAKS, shared.VOLUMES).rows_of(shared.VOLUMES, sites == site)
    note = Text("The data include several sites; only the record of “{site}” was used.", site=site)
    inputs.sources[shared.PEAKS.name][1].notes.append(note)
    return inputs.rows_of(shared.PEAKS, sites == site)
