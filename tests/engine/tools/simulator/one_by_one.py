"""The simulator as the report tells it, one fish at a time. It shares no code with the product's."""

from bisect import bisect
from collections import Counter
from typing import NamedTuple


class Fish(NamedTuple):
    stock: int
    row: int
    tagged: bool


def hook_until(quota, present, gear, f, random):
    """The survivors, the landed and the killed, and how many were of legal size at the start."""
    pnv = gear.pnv[:, f].tolist()
    water = [(fish, random.random() >= pnv[fish.row]) for fish in present]
    vulnerable, landed, killed = sum(legal for _, legal in water), [], []
    while len(landed) < quota:
        i = random.randrange(len(water))
        fish, legal = water[i]
        if random.random() < gear.dropoff[f] / (1 + gear.dropoff[f]):
            killed.append(fish)
        elif legal:
            landed.append(fish)
        elif random.random() < gear.release_mortality[f]:
            killed.append(fish)
        else:
            continue
        water.pop(i)
    return [fish for fish, _ in water], landed, killed, vulnerable


def history(coast, random):
    """Counts by name, for a coast with no variation but chance."""
    counts, quotas, stocks = Counter(), coast.quotas, range(len(coast.cohort))
    fisheries, rates, pnv = range(coast.rates.shape[-1]), coast.rates.tolist(), coast.gear.pnv.tolist()
    running_sums = coast.rates.cumsum(axis=-1).tolist()

    def survivors(school):
        alive = [fish for fish in school if random.random() < coast.survival[fish.row]]
        counts["natural deaths"] += len(school) - len(alive)
        return alive

    def recruits(s):
        return [Fish(s, 0, random.random() < coast.tagged_share[s]) for _ in range(int(coast.cohort[s, 0]))]

    sea = [Fish(s, row, False) for s in stocks for row in (1, 2, 3) for _ in range(int(coast.cohort[s, row]))]
    sea = survivors(sea + [fish for s in stocks for fish in recruits(s)])
    for y, seasons in enumerate(quotas.seasons):
        year_quota, unfished = [], [1.0 for _ in fisheries]
        for f in fisheries:
            expected = sum((1 - pnv[fish.row][f]) * rates[fish.stock][fish.row][f] for fish in sea)
            step = max(n for n, trigger in enumerate(quotas.triggers[f]) if expected >= trigger)
            year_quota.append(expected * quotas.multipliers[f, step] * quotas.scalars[y, f])
        for t, shares in enumerate(seasons):
            grounds = [[] for _ in fisheries]
            for fish in sea:
                sums = running_sums[fish.stock][fish.row]
                grounds[bisect(sums, random.random() * sums[-1])].append(fish)
            sea = []
            for f in fisheries:
                quota = round(year_quota[f] * shares[f])
                left, landed, killed, vulnerable = hook_until(quota, grounds[f], coast.gear, f, random)
                sea += left
                unfished[f] *= 1 - len(landed) / vulnerable
                counts.update({"ocean catch": len(landed), "incidental deaths": len(killed)})
                counts.update(("tags", t, fish.stock, fish.row, f) for fish in landed if fish.tagged)
            for s in (s for s in stocks if t == (1 if coast.spring[s] else 2)):
                staying = []
                for fish in (fish for fish in sea if fish.stock == s):
                    if fish.row < 3 and random.random() >= coast.maturation[s, fish.row]:
                        staying.append(fish._replace(row=fish.row + 1))
                        continue
                    escapes = random.random() >= coast.terminal_rate
                    counts["escapement" if escapes else "terminal catch"] += 1
                    counts["returned", s, fish.row, int(escapes)] += fish.tagged
                sea = [fish for fish in sea if fish.stock != s] + survivors(staying + recruits(s))
        counts.update({("rate", y, f): 1 - unfished[f] for f in fisheries})
    counts["still at sea"] = len(sea)
    return counts
