"""The default of `forecast`: the median of ETS, seasonal ARIMA, Theta and a drift."""
