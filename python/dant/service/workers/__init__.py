"""The worker processes. The server has a `pool` of `worker`s, which it gets from the `fork_server`.
Each runs `work`, and exchanges `messages` with the server."""
