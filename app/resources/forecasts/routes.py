"""/v1/forecasts"""

from app.resources import samples
from app.resources.forecasts.schemas import StoredForecast
from app.resources.forecasts.tables import ForecastRecord
from app.resources.saved_inputs import saved_input_router
from solver.problem import Forecast

router = saved_input_router("/v1/forecasts", ForecastRecord, Forecast, StoredForecast, samples.FORECAST)
