# After a run is killed, the next one redoes the jobs that were under way.
rerun-incomplete: true
