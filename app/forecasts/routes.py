"""/v1/forecasts"""

from app import samples
from app.forecasts.schemas import StoredForecast
from app.forecasts.tables import ForecastRecord
from app.saved_inputs import saved_input_router
from solver.problem import Forecast

router = saved_input_router("/v1/forecasts", ForecastRecord, Forecast, StoredForecast, samples.FORECAST)
