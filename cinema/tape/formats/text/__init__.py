"""Tables that people can read: CSV and its kin, JSON, XML and workbooks."""
