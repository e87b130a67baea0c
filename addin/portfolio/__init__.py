"""Many workbooks in one run, on this machine's cores or on a cluster, and the summary that ranks their dams."""
