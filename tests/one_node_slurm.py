"""A real Slurm of one node, on loopback, with its own key and its state in a scratch folder."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil

CONFIGURATION = """
ClusterName=trim
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=5
Licenses=fluent:2
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=8 RealMemory=1000
PartitionName=debug Nodes={host} Default=YES MaxTime=INFINITE State=UP
"""


def why_not():
    if not all(map(shutil.which, ("munged", "slurmctld", "slurmd", "sbatch"))):
        return "Slurm is not installed: apt-get install slurmctld slurmd slurm-client munge"
    if os.geteuid() != 0:
        return "The test's Slurm must run as root."
    if not (_own_name() or socket.gethostbyname(socket.gethostname()).startswith("127.")):
        return "Slurm would listen on this machine's public address."
    return None


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.2)
    return found


def say(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


@contextmanager
def one_node(monkeypatch):
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))  # short enough for a socket's name
        home.chmod(0o755)
        (home / "key").write_bytes(os.urandom(128))
        (home / "key").chmod(0o600)
        prefix = _own_name()
        host = "localhost" if prefix else socket.gethostname().partition(".")[0]
        (home / "slurm.conf").write_text(CONFIGURATION.format(home=home, host=host, ports=_free_ports()))
        monkeypatch.setenv("SLURM_CONF", str(home / "slurm.conf"))

        def start(*command):
            log = stack.enter_context((home / f"{command[0]}.log").open("w"))
            process = subprocess.Popen([*prefix, *command], stdout=log, stderr=log)
            stack.callback(process.wait)
            stack.callback(process.terminate)
            return psutil.Process(process.pid)

        files = ("key-file", "key"), ("socket", "munge.socket"), ("pid-file", "munge.pid"), ("seed-file", "seed")
        start("munged", "-F", "--force", *(f"--{option}={home / name}" for option, name in files))
        until((home / "munge.socket").exists)
        daemons = start("slurmctld", "-D"), start("slurmd", "-D")
        until(lambda: say("sinfo", "-h", "-o", "%t") == "idle")
        addresses = {each.laddr.ip for daemon in daemons for each in daemon.net_connections() if not each.raddr}
        assert addresses
        assert all(address.startswith("127.") for address in addresses)
        try:
            yield
        finally:
            say("scancel", "--user=root")
            until(lambda: not say("squeue", "-h"))


def _own_name():
    """Slurm listens on its host's name. This prefix gives a command the name localhost, if the system allows."""
    prefix = ["unshare", "--uts", "sh", "-c", 'hostname localhost && exec "$@"', "sh"]
    return prefix if shutil.which("unshare") and say(*prefix, "hostname") == "localhost" else []


def _free_ports():
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
        return one.getsockname()[1], other.getsockname()[1]
