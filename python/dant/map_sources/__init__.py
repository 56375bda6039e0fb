"""The servers and extracts that routers and geocoders draw on: how a server is asked, what is kept
on disk, and the progress that is shown meanwhile."""
