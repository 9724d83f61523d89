"""Assembly into CSR: beside peers, on a shuffled mesh, on two threads, and as the mesh grows."""
import subprocess
from functools import partial
from pathlib import Path
from typing import NamedTuple

from harness import (PEER_PYTHON, Failure, Figures, Run, agree, count, duration, environment, grid,
                     in_turns, least, measure, megabytes, mesh_file, module, parse, peer, percent,
                     program)


class Workload(NamedTuple):
    form: str
    degree: int
    cell: str
    n: int  # cells along a side
    goal: int  # against DOLFINx

    def side(self, run: Run) -> int:
        return run.size(self.n, self.n // (16 if self.cell == "triangle" else 4))

    def inputs(self, run: Run) -> tuple[Path, str]:
        """The module and the mesh."""
        return module(self.form, self.cell, k=self.degree), grid(self.cell, self.side(run))


WORKLOADS = {
    "P1-triangles": Workload("laplace", 1, "triangle", 1024, 6),
    "P1": Workload("laplace", 1, "tetrahedron", 64, 8),
    "P2": Workload("laplace", 2, "tetrahedron", 32, 8),
    "P3": Workload("laplace", 3, "tetrahedron", 20, 8),
    "elasticity": Workload("elasticity", 2, "tetrahedron", 16, 15),
    "hyperelasticity": Workload("hyperelasticity", 2, "tetrahedron", 12, 8),
    "sipg": Workload("sipg", 2, "triangle", 256, 6),
    "Q3": Workload("laplace_gauss", 3, "hexahedron", 12, 5),
}
GROWING_SIDES = [26, 55, 119]  # of cubes with 10^5, 10^6 and 10^7 tetrahedra


def assembly(run: Run) -> None:
    """assembly and set-up, beside DOLFINx and NGSolve"""
    def row(w: Workload) -> list[list[str]]:
        time_formc = partial(measure, *w.inputs(run), run.budget, "matrix")
        problem = w.form, w.degree, w.cell, w.side(run)
        before = time_formc()
        dolfinx = peer("dolfinx_assembly.py", *problem)
        ngsolve = peer("ngsolve_assembly.py", *problem, python=PEER_PYTHON)
        own = least(before, time_formc())
        for name, other in ("DOLFINx", dolfinx), ("NGSolve", ngsolve):
            agree(f"unknowns beside {name}", own["unknowns"], other["unknowns"], 0)
            agree(f"a(p, p) beside {name}", own["energy"], other["energy"], 1e-7)
        return [[count(own["cells"]), duration(own["assemble"]),
                 run.at_least(dolfinx["assemble"] / own["assemble"], w.goal), f"{w.goal}x",
                 run.at_least(ngsolve["assemble"] / own["assemble"], 1), "1x",
                 duration(own["setup"]), run.at_least(dolfinx["setup"] / own["setup"], 1), "1x"]]

    run.table("Assembly into CSR", ["cells", "formc", "against DOLFINx", "goal", "against NGSolve",
                                    "goal", "set-up", "against DOLFINx", "goal"], WORKLOADS, row)


def shuffled(run: Run) -> None:
    """assembly on a Gmsh mesh that is numbered at random, beside the built-in cube"""
    def row(degree: int) -> list[list[str]]:
        compiled = module("laplace", "tetrahedron", k=degree)
        meshes = mesh_file("shuffled", run.size(1_000_000, 20_000)), f"cube({run.size(55, 15)})"
        gmsh, cube = in_turns(run.rounds, *(
            partial(measure, compiled, mesh, run.budget, "matrix") for mesh in meshes))
        agree("a(p, p) on the two meshes", gmsh["energy"], cube["energy"])
        cells = [count(gmsh["cells"])]
        for phase in "assemble", "setup":
            on_gmsh, on_cube = (side[phase] / side["cells"] for side in (gmsh, cube))
            cells += [duration(on_gmsh), duration(on_cube),
                      run.at_least(on_cube / on_gmsh, 0.7, percent)]
        return [cells + ["70%"]]

    run.table("A Gmsh mesh numbered at random, in time for a cell",
              ["cells", "assembly", "on `cube`", "rate", "set-up", "on `cube`", "rate", "goal"],
              {f"P{k}": k for k in (1, 2, 3)}, row)


def together(command: list[str], processes: int, threads: int) -> Figures:
    """The assemblies a second of processes that start their clocks at the same moment."""
    children = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                                 env=environment(OMP_NUM_THREADS=threads))
                for _ in range(processes)]
    for child in children:
        for line in child.stdout or ():
            if "ready" in parse(line):
                break
    for child in children:
        if child.stdin:
            child.stdin.close()
    results = [parse(child.stdout.read()) for child in children if child.stdout]
    if any([child.wait() for child in children]):
        raise Failure(f"{' '.join(command)} failed")
    return {"assemble": 1 / sum(result["rate"] for result in results),
            "energy": results[0]["energy"]}


def threads(run: Run) -> None:
    """assembly on two threads, beside two processes"""
    def row(w: Workload) -> list[list[str]]:
        command = list(map(str, [program("measure"), *w.inputs(run), run.budget, "rate"]))
        threaded, apart = in_turns(run.rounds, partial(together, command, 1, 2),
                                   partial(together, command, 2, 1))
        agree("a(p, p) on two threads and on one", threaded["energy"], apart["energy"], 1e-13)
        return [[duration(threaded["assemble"]), duration(apart["assemble"]),
                 run.at_least(apart["assemble"] / threaded["assemble"], 0.85, percent), "85%"]]

    run.table("Two threads, in time for a matrix", ["two threads", "two processes", "rate", "goal"],
              WORKLOADS, row)


def scatter_map(run: Run) -> None:
    """the size of the scatter map, beside the matrix"""
    def row(w: Workload) -> list[list[str]]:
        own = measure(*w.inputs(run), 0, "matrix")
        rest = own["assembly_bytes"] - own["matrix_bytes"]
        return [[megabytes(own["matrix_bytes"]), megabytes(rest),
                 run.at_most(rest / own["matrix_bytes"], 1, percent), "at most 100%"]]

    run.table("Memory of assembly", ["matrix", "scatter map and work space", "share", "goal"],
              WORKLOADS, row)


def growth(run: Run, cases: dict[str, tuple[int, list[int]]]) -> None:
    """A case is a degree, and the cells along a side of each mesh."""
    def rows(case: tuple[int, list[int]]) -> list[list[str]]:
        degree, sides = case
        compiled = module("laplace", "tetrahedron", k=degree, m=1)
        results = [measure(compiled, f"cube({n})", run.budget, "matrix") for n in sides]
        lines = []
        for own in results:
            agree("a(p, p) beside its exact value", own["energy"], 14 / 16, 1e-7)
            line = [count(own["cells"])]
            for name in "setup", "assemble", "peak_bytes":
                each, at_first = (r[name] / r["cells"] for r in (own, results[0]))
                line += [f"{each:.0f} B" if name == "peak_bytes" else duration(each),
                         run.at_most(each / at_first, 1.5)]
            lines.append(line + ["at most 1.5x"])
        return lines

    run.table("Time and memory for a cell, as the mesh grows",
              ["cells", "set-up", "growth", "assembly", "growth", "peak memory", "growth", "goal"],
              cases, rows)


def scaling(run: Run) -> None:
    """time and memory for a cell, up to ten million cells for P1 and a million for P2"""
    sides = run.size(GROWING_SIDES, [12, 16, 20])
    growth(run, {"P1": (1, sides), "P2": (2, sides[:-1])})


def scaling_large(run: Run) -> None:
    """the same up to ten million cells for P2"""
    growth(run, {"P2": (2, run.size(GROWING_SIDES, [12, 16, 20]))})
