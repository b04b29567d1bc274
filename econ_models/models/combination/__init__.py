"""The median of ETS, seasonal ARIMA, Theta and a drift."""
