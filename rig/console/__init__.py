"""The operator's console: a page in the browser, its server, and the link to a test.

    page  <-socket->  server  <-pipe->  station (instruments and guard)
                        |
                      jobs (previews, fits, reports)

The server, the station and the jobs are separate processes, so none can hold up another.
"""
