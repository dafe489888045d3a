from .connecting import connected as connected
from .connecting import read_client as read_client
from .running import run_chunks_on as run_chunks_on
