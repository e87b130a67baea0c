"""The worksheet functions in LibreOffice Calc."""
