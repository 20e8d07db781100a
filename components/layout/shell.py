"""What surrounds every page."""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, dcc, html

from aerorisk.components.base import access, links
from aerorisk.components.layout import upload
from aerorisk.components.results import theme
from aerorisk.core import registry
from aerorisk.core.runs import examples

GO_TO = "go-to"
_TOAST = "say"
# The product's checks of itself, which the Verification page leads to.
SELF_CHECKS = tuple(name for name in registry.NAMES if name in ("sro-simulation", "paired-check"))
IN_TOP_BAR = tuple(name for name in registry.NAMES if name in registry.MAIN or name == "air-risk")
_SHORT_TITLES = {"encounters": "Encounters"}
_LIBRARY = {"/runs": "Runs", "/data": "Data", "/verification": "Verification", "/manual/": "Manual"}
_BLUES = ("e7f4fc", "d0e6f5", "a1cceb", "6db0e1", "4498d9", "2a89d4", "0072b2", "00659f", "005a8e", "004d7c")
_SLATES = ("e4e9f0", "c3ccd8", "a2adbd", "7c8594", "3c4858", "303b49", "202a37", "1a222d", "151c25", "11171f")
_THEME = {
    "fontFamily": theme.FONT,
    "primaryColor": "brand",
    "primaryShade": 6,
    "colors": {"brand": [f"#{shade}" for shade in _BLUES], "dark": [f"#{shade}" for shade in _SLATES]},
    "defaultRadius": "sm",
}


def layout() -> Any:
    brand = [html.Img(src=links.path("/assets/icon.svg"), alt=""), "aerorisk"]
    who = f"{access.user()}, {'analyst' if access.is_analyst() else 'reviewer'}" if access.user() else None
    header = html.Header(
        [
            html.A(brand, href=links.path("/"), className="brand"),
            html.Nav(_analysis_anchors(), **{"aria-label": "Analyses"}),
            html.Nav(_library_anchors(), className="library", **{"aria-label": "Library"}),
            html.Span(who, className="who"),
            html.Button("Present", className="bar-button", **{"data-present": "", "aria-pressed": "false"}),
            dmc.ColorSchemeToggle(
                lightIcon=html.Span(className="icon moon"),
                darkIcon=html.Span(className="icon sun"),
                className="bar-button",
                **{"aria-label": "Switch between light and dark"},
            ),
        ],
        className="top-bar",
    )
    return dmc.MantineProvider(
        [
            html.A("Skip to the result", href="#result", className="skip"),
            header,
            html.Main(dash.page_container, id="content"),
            upload.dialog(),
            _preparing() if examples.are_being_prepared() else None,
            dcc.Store(GO_TO),
            dcc.Store(_TOAST),
            html.Div(id="toast", role="status"),
        ],
        theme=_THEME,
        defaultColorScheme="auto",
    )


def register() -> None:
    dash.clientside_callback(ClientsideFunction("aerorisk", "goTo"), Input(GO_TO, "data"))
    dash.clientside_callback(ClientsideFunction("aerorisk", "say"), Input(_TOAST, "data"))

    @dash.callback(
        Output("preparing", "hidden"),
        Output("preparing-clock", "disabled"),
        Input("preparing-clock", "n_intervals"),
        prevent_initial_call=True,
    )
    def is_prepared(_: int) -> tuple[bool, bool]:
        is_done = not examples.are_being_prepared()
        return is_done, is_done


def say(message: str) -> None:
    """From a callback, show a message for a few seconds."""
    dash.set_props(_TOAST, {"data": message})


def related(name: str) -> list[str]:
    """The other pages of the same method, to which a study can be taken."""
    return [other for other in registry.family(name) if other != name and other not in SELF_CHECKS]


def page(title: str, lead: str, *content: Any) -> Any:
    """A page without a form."""
    return html.Div(
        [html.H1(title), html.P(lead, className="lead"), *content],
        "result",
        className="plain-page",
        tabIndex="-1",
    )


def _preparing() -> Any:
    said = "The server has just started, and is computing the worked examples. That takes a minute or two."
    return html.Div([said, dcc.Interval("preparing-clock", 3000)], "preparing", role="status")


def _analysis_anchors() -> list[Any]:
    """Each leads back to the study that this browser tab last had on one of its `data-pages`."""
    anchors = []
    for name in IN_TOP_BAR:
        lesser = [other for other in related(name) if other not in IN_TOP_BAR and name in registry.MAIN]
        back = {"data-pages": " ".join([name, *lesser]), "data-move": links.move(name)}
        label = _SHORT_TITLES.get(name) or registry.get(name).title
        anchors.append(html.A(label, href=links.example_path(name), **back))
    return anchors


def _library_anchors() -> list[Any]:
    return [html.A(label, href=links.path(route)) for route, label in _LIBRARY.items()]
