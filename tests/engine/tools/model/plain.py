"""The Chinook Model as its equations read: whole [stock, age, fishery] arrays, nothing factored or prepared.

It shares no code with the product. The tests compare the two, and the benchmarks time one against the other.
"""

from dataclasses import replace

import numpy as np


def over(top, bottom):
    top, bottom = np.broadcast_arrays(top, bottom)
    return np.divide(top, bottom, out=np.zeros(top.shape), where=bottom != 0)


def fish(setup, y, pool, cells, rt):
    """The eight kinds of death in one phase."""
    pnv, rates, cnr = setup.pnv[y], setup.death_rates, setup.non_retention
    exposed = pool[:, :, None] * cells
    c = exposed * setup.rates * setup.fp[y] * (1 - pnv) * rt
    landed, own = c.sum(axis=(0, 1)), c.sum(axis=1, keepdims=True)
    w = over(own, landed) if setup.shakers_by_share else own > 0
    u = landed * over(w * exposed * pnv, (w * exposed * (1 - pnv)).sum(axis=(0, 1)))
    closed = over(1 - np.minimum(rt, 1), np.minimum(rt, 1))
    legal = c * (cnr.legal[y] + cnr.legal_from_rt[y] * closed)
    reported = cnr.sublegal_per_landed[y] * over(landed, u.sum(axis=(0, 1)))
    small = u * (cnr.sublegal[y] + cnr.sublegal_from_rt[y] * closed + reported)
    sub, big, drop = rates.sublegal[y], rates.legal[y], rates.dropoff[y]
    return np.array([c, u * sub, c * drop, u * drop, legal * big, legal * drop, small * sub, small * drop])


def produce(setup, y, spawners):
    p, survival = setup.production, setup.survival

    def adults(s):
        total, alive = 0, survival[0]
        for a, rate in enumerate(setup.maturation[y, s]):
            alive *= survival[a + 1]
            total, alive = total + alive * rate, alive * (1 - rate)
        return total

    def ricker(x, s):
        b = p.optimum[s] / (0.5 - 0.07 * p.ricker_a[s])
        x = b / p.ricker_a[s] if x > b / p.ricker_a[s] / setup.dam_survival[y, s] else x
        return x * np.exp(p.ricker_a[s] * (1 - x / b)) / adults(s)

    recruits = []
    for s, count in enumerate(spawners):
        a, e, best, smolts = p.ricker_a[s], p.productivity[y, s], p.optimum[s], p.smolts[y, s]
        n = smolts * p.smolt_survival[y, s] / np.exp(e)
        if p.hatchery[s]:
            made = np.exp(a) * min(count, best + min(n, 0)) + np.exp(e) * np.clip(count - best, 0, max(n, 0))
            if p.surplus and s == p.surplus.hatchery and n >= 0:
                made += ricker(np.clip(count - best - n, 0, p.surplus.most), p.surplus.river)
        else:
            taken = min(n, p.broodstock_share[y, s] * count) if smolts > 0 else 0
            x = count - taken if p.past_optimum[s] else min(count - taken, best)
            if p.density_dependence:
                made = ricker(x + taken * adults(s) * np.exp(e - a), s)
            else:
                made = ricker(x, s) + (taken > 0) * smolts * p.smolt_survival[y, s]
        recruits.append(made)
    return np.array(recruits)


def project(setup, evs, tolerance=1e-5):
    """By year: ocean, mature, true_terminal, spawners, rt and deaths."""
    terminal, ceilings = setup.terminal, setup.ceilings
    cohort, base, years = setup.initial * evs[:, 4::-1], 0, []
    for y in range(len(setup.years)):
        alive = cohort * setup.survival
        ocean, target, rt = alive[:, 1:], ceilings.relative[y] * base, np.ones(len(setup.fisheries))
        while True:
            at_sea = fish(setup, y, ocean, ~terminal, rt)
            left = np.maximum(ocean - at_sea.sum(axis=(0, 3)), 0)
            mature = left * setup.maturation[y]
            in_river = fish(setup, y, mature, terminal, rt)
            landed = (at_sea[0] + in_river[0]).sum(axis=(0, 1))
            better = np.where(~np.isnan(target) & (landed > 0), rt * over(target, landed), rt)
            better = np.where(ceilings.forced[y], better, np.minimum(better, 1))
            if np.allclose(better, rt, rtol=tolerance, atol=0):
                break
            rt = better
        base = base + ceilings.base[y] * landed
        killed = in_river.sum(axis=0)
        true_run = np.maximum(mature - (killed * ~setup.flagged[:, None]).sum(axis=2), 0)
        spawners = np.maximum(mature - killed.sum(axis=2), 0) * setup.dam_survival[y][:, None]
        young = evs[:, y + 5] * produce(setup, y, spawners[:, 1:].sum(axis=1))
        cohort = np.column_stack([young, alive[:, 0], (left - mature)[:, :-1]])
        years.append((ocean, mature, true_run, spawners, rt, at_sea + in_river))
    names = ("ocean", "mature", "true_terminal", "spawners", "rt", "deaths")
    return dict(zip(names, map(np.array, zip(*years, strict=True)), strict=True))


def fit(setup, runs, evs, fitting):
    """For terminal runs that are all aged. Returns the EVs and the last run."""
    y, s, a = np.nonzero(runs)
    brood, observed = (s, y - a + 3), np.zeros(evs.shape)
    np.add.at(observed, brood, runs[y, s, a])
    while True:
        for own, seen in zip(evs[:, 5:], observed[:, 5:] > 0, strict=True):
            own[~seen] = own[seen & (own > 0.01)][-fitting.recent_broods :].mean()
        run, modelled = project(setup, evs), np.zeros(evs.shape)
        np.add.at(modelled, brood, run["true_terminal"][y, s, a])
        ratio = np.where(observed > 0, over(observed, modelled), 1)
        if np.abs(ratio - 1).max() < fitting.tolerance:
            return evs, run
        evs = evs * ratio**fitting.damping


def calibrate(problem):
    """Both stages, then the projection."""
    setup, stage, runs = problem.setup, problem.second_stage, problem.observations.aged
    evs, run = fit(setup, runs, problem.start.copy(), problem.fitting)
    fp = setup.fp.copy()
    fp[setup.years > stage.last_catch_year] = np.einsum("yf,yf,ysaf->saf", stage.weights, run["rt"], setup.fp)
    setup = replace(setup, fp=fp)
    evs, _ = fit(setup, runs, evs, problem.fitting)
    return evs, project(setup, evs)
