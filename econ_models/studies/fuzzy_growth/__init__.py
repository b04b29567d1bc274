"""Fuzzy ARIMA and ANFIS for growth: its sample and its experiments."""
