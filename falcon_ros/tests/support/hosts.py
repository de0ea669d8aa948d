"""Network namespaces that stand for the vehicles' computers."""

import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager


class Host:
    """It has shared memory of its own too, and lasts until `stack` closes."""

    def __init__(self, stack: ExitStack) -> None:
        script = "mount -t tmpfs shm /dev/shm; ip link set lo up; echo; read _"
        command = ["unshare", "--net", "--mount", "sh", "-ec", script]
        holder = stack.enter_context(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        assert holder.stdout and holder.stdout.readline()
        self.pid = holder.pid
        self.wrapper = ["nsenter", f"--target={self.pid}", "--net", "--mount", "--wd=."]

    def shell(self, script: str) -> None:
        subprocess.run([*self.wrapper, "sh", "-ec", script], check=True)


def bring_up(link: str, address: str) -> str:
    return f"ip address add {address}/24 dev {link}; ip link set {link} up"


def wait_for(link: str) -> str:
    return f"until ip link show {link} | grep -q 'state UP'; do sleep 0.05; done"


@contextmanager
def two_vehicles() -> Iterator[list[Host]]:
    """Each has a link to this namespace, which forwards nothing. Only the link `radio` joins the two."""
    with ExitStack() as stack:
        hosts = [Host(stack), Host(stack)]
        hosts[0].shell(f"ip link add radio type veth peer name radio netns {hosts[1].pid}")
        for number, host in enumerate(hosts, 1):
            link = f"uav{number}"
            script = f"ip link add {link} type veth peer name sensors netns {host.pid}"
            subprocess.run(["sh", "-ec", f"{script}; {bring_up(link, f'10.8.{number}.1')}"], check=True)
            host.shell(f"{bring_up('sensors', f'10.8.{number}.2')}; {bring_up('radio', f'10.8.0.{number}')}")
            subprocess.run(["sh", "-ec", wait_for(link)], check=True)
        for host in hosts:
            host.shell(f"{wait_for('sensors')}; {wait_for('radio')}")
        yield hosts
