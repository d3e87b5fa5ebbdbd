"""Pictures of the points, or the image, with what each method found."""

from cecx.experiments.results.columns import METRICS
from cecx.report.charts.request import Drawn, Request
from cecx.report.drawing import aspect_of, draw_clusters, draw_overlay, panels, view_of, wrapped
from cecx.report.matching import followed_colours, matched_colours


def methods_side_by_side(request: Request) -> Drawn:
    """A picture for each case: the data, and then a panel for each method."""
    results = request.results
    for case in request.cases:
        data, methods = results.data(case), request.methods(case)
        points = data["points"]
        shown = range(points.shape[1] if points.shape[1] <= 3 else 2)
        lines = 2 + max(_fitted(name).count("\n") for name in (case, *methods))
        found = [results.details(case, method) for method in methods]
        extent = view_of(points, (details.get("mixture") for details in found))
        aspect = aspect_of(extent[:, shown])
        figure, axes = panels(len(methods) + 1, len(shown), aspect=aspect, title_lines=lines)
        draw_clusters(axes[0], points, data["truth"], coordinates=shown, view=extent)
        view = "" if len(shown) == points.shape[1] else f", 2 of {points.shape[1]} columns"
        axes[0].set_title(
            f"{_fitted(case)}\n{'data' if data['truth'] is None else 'true classes'}{view}"
        )
        for method, details, ax in zip(methods, found, axes[1:], strict=True):
            labels, mixture, colours = details.get("labels"), details.get("mixture"), None
            if labels is not None and data["truth"] is not None and labels.dtype.kind == "i":
                size = mixture.n_clusters if mixture else 0
                colours = matched_colours(labels, size, data["truth"], set())
            draw_clusters(ax, points, labels, mixture, shown, colours, extent)
            ax.set_title(_title(request, case, method))
        yield case, f"{case}: the points, and what each method found.", figure


def iterations(request: Request) -> Drawn:
    """The best start at some of its iterations. The method needs ``snapshots: true``."""
    for case in request.cases:
        points = request.results.data(case)["points"]
        for method in request.methods(case):
            snapshots = request.results.details(case, method).get("snapshots")
            if not snapshots or points.shape[1] > 3:
                continue
            last = len(snapshots) - 1
            wanted = request.spec.get("iterations") or [0, last // 8, last // 3]
            steps = sorted({min(step, last) for step in (*wanted, last)})
            labels = [mixture.predict(points) for mixture in snapshots]
            colours = followed_colours(labels, [mixture.n_clusters for mixture in snapshots])
            extent = view_of(points, (snapshots[step] for step in steps))
            figure, axes = panels(len(steps), points.shape[1], aspect=aspect_of(extent))
            for step, ax in zip(steps, axes, strict=True):
                mixture = snapshots[step]
                draw_clusters(ax, points, labels[step], mixture, None, colours[step], extent)
                ax.set_title(f"Iteration {step}\n{_count(mixture.n_clusters)}")
            yield f"{case} {method}", f"{case}: the best start of {method}, as it goes.", figure


def outlines(request: Request) -> Drawn:
    for case in request.cases:
        image, methods = request.results.data(case)["image"], request.methods(case)
        lines = 2 + max(_fitted(name).count("\n") for name in methods)
        aspect = image.shape[0] / image.shape[1]
        figure, axes = panels(len(methods), 2, min(len(methods), 3), aspect, lines)
        for method, ax in zip(methods, axes, strict=True):
            draw_overlay(ax, image, request.results.details(case, method)["polygons"])
            ax.set_title(_title(request, case, method))
        yield case, f"{case}: each method's outlines.", figure


def _title(request: Request, case: str, method: str) -> str:
    figures = request.results.cells[case, method].figures()
    facts = [_count(figures["clusters"])] if "clusters" in figures else []
    keys = [key for key in request.metrics if key in figures and key != "clusters"]
    facts += [f"{METRICS[key].title} {METRICS[key].text(figures[key])}" for key in keys[:1]]
    return f"{_fitted(method)}\n{', '.join(facts).replace('Mean log-likelihood', 'mean MLE')}"


def _count(n_clusters: int) -> str:
    return f"{n_clusters} cluster{'s' * (n_clusters != 1)}"


def _fitted(name: str) -> str:
    return wrapped(name, 36)
