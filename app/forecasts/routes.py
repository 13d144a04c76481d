"""/v1/forecasts"""

from app import samples
from app.forecasts.tables import ForecastRecord
from app.records import Resource
from app.saved_inputs import saved_input_router
from solver.problem import Forecast


class StoredForecast(Forecast, Resource):
    """A forecast that runs can name as `forecast_id`."""


router = saved_input_router("/v1/forecasts", ForecastRecord, Forecast, StoredForecast, samples.FORECAST)
