"""/v1/shift-catalogs"""

from app.resources import samples
from app.resources.saved_inputs import saved_input_router
from app.resources.shift_catalogs.tables import ShiftCatalogRecord
from app.storage.records import Resource
from solver.problem import ShiftCatalog


class StoredShiftCatalog(ShiftCatalog, Resource):
    """A shift catalog that runs can name as `shift_catalog_id`."""


router = saved_input_router(
    "/v1/shift-catalogs", ShiftCatalogRecord, ShiftCatalog, StoredShiftCatalog, samples.SHIFT_CATALOG
)
