orc_sources = []
