"""The data of the report's linked plots and tables, which resources/report/scripts draws."""
