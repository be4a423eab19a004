"""A network namespace with no link to the outside."""
import contextlib
import ctypes
import itertools
import json
import os
import socket
import subprocess

CLONE_NEWNET = 0x40000000
_libc = ctypes.CDLL(None, use_errno=True)
_serials = itertools.count(1)


def _join(handle):
    if _libc.setns(handle.fileno(), CLONE_NEWNET):
        raise OSError(ctypes.get_errno(), "setns")


def run(*command, check=True, timeout=60, **options):
    """Runs a command to its end, and returns it with its output as text."""
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          errors="replace", timeout=timeout, **options)
    assert not check or done.returncode == 0, f"{command}: {done.stdout}{done.stderr}"
    return done


def _link_settings(link):
    tap = link.get("linkinfo", {}).get("info_kind") == "tun"  # Its MAC may be new each time.
    return {"mtu": link["mtu"], "mac": None if tap else link["address"], "xdp": "xdp" in link,
            "promiscuity": link["promiscuity"], "flags": {"UP", "NOARP"} & set(link["flags"])}


class Namespace:
    def __init__(self, role):
        self.name = f"lsrtest-{os.getpid()}-{next(_serials)}-{role}"
        self._processes = []
        run("ip", "netns", "add", self.name)
        self.ip("link set lo up")

    def close(self):
        for process in self._processes:
            process.kill()
            process.wait()
        run("ip", "netns", "delete", self.name)

    def run(self, *command, **options):
        return run("ip", "netns", "exec", self.name, *command, **options)

    def spawn(self, *command, **options):
        """Starts a process that ends with the namespace, or with pytest if that is killed."""
        words = ["setpriv", "--pdeathsig", "KILL", "ip", "netns", "exec", self.name, *command]
        self._processes.append(subprocess.Popen([str(word) for word in words], **options))
        return self._processes[-1]

    def ip(self, *lines):
        run("ip", "-n", self.name, "-batch", "-", input="\n".join(lines) + "\n")

    def query(self, words):
        """The rows that `ip -json WORDS` prints."""
        return json.loads(run("ip", "-n", self.name, "-json", *words.split()).stdout or "[]")

    def link(self, device):
        return self.query(f"-details link show dev {device}")[0]

    def state(self):
        """What a router might change or leave behind, in a form that can be compared."""
        return {
            "links": {link["ifname"]: _link_settings(link)
                      for link in self.query("-details link show")},
            "addresses": sorted((link["ifname"], address["local"], address["prefixlen"])
                                for link in self.query("-4 address show")
                                for address in link["addr_info"]),
            "routes": sorted((route["dst"], route.get("gateway", ""), route.get("dev", ""))
                             for route in self.query("-4 route show table all")),
            "neighbors": sorted((row["dst"], row["lladdr"])
                                for row in self.query("-4 neighbor show nud permanent")),
        }

    @contextlib.contextmanager
    def entered(self):
        """Moves the calling thread here for a while."""
        with open("/proc/thread-self/ns/net") as home, open(f"/run/netns/{self.name}") as here:
            _join(here)
            try:
                yield
            finally:
                _join(home)

    def socket(self, *arguments):
        with self.entered():
            return socket.socket(*arguments)

    def sysctl(self, name, value):
        with self.entered(), open("/proc/sys/" + name.replace(".", "/"), "w") as setting:
            setting.write(str(value))

    def disable_ipv6(self):
        """Stops Linux from sending router solicitations and the like of its own accord."""
        if os.path.exists("/proc/sys/net/ipv6"):
            self.sysctl("net.ipv6.conf.all.disable_ipv6", 1)

    def ping(self, address, *options):
        """Whether one echo request is answered."""
        return self.run("ping", "-nc1", "-W5", *options, address, check=False).returncode == 0
