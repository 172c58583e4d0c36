"""A running back end, and the steps that the tests of jobs share."""

from dataclasses import dataclass, field
from typing import Any

from harness.client import Client, Job, Json, simulated_source
from harness.processes import Service, wait_for
from sv_core.arrays import fingerprint
from svdash.service.series import unpack


@dataclass
class Deployment:
    webs: list[Service]
    workers: list[Service] = field(default_factory=list)
    redis: Service | None = None

    def client(self) -> Client:
        return Client(*(web.url for web in self.webs))

    def job_processes(self) -> list[Any]:
        return [process for service in self.webs + self.workers for process in service.job_processes()]


def start_slow(client: Client, seed: int = 0) -> Job:
    """A fit that lasts for over a minute."""
    return client.fit(simulated_source(seed, 15_000), method="likelihood", bootstrap=2000)


def under_way(client: Client, job: Job) -> Job:
    wait_for(lambda: "partial" in client.poll(job), "the early estimate")
    return job


def is_fit_of(outcome: Json, source: Json) -> bool:
    assert outcome["state"] == "done", outcome
    return bool(outcome["result"]["data"]["fingerprint"] == fingerprint(unpack(source["packed"]).values))


def can_fit(client: Client, seed: int = 99, meanwhile=list) -> bool:
    source = simulated_source(seed)
    return is_fit_of(client.finish(client.fit(source, bootstrap=0), meanwhile=meanwhile), source)
