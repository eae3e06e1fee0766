"""What Dash itself costs: one graph, filled by a callback and served as the dashboard is."""

from dash import Dash, Input, Output, dcc, html

app = Dash(__name__, compress=True, assets_folder="none")
app.layout = html.Div([dcc.Store(id="start"), dcc.Graph(id="chart")])
server = app.server


@app.callback(Output("chart", "figure"), Input("start", "data"))
def draw(_: object) -> dict[str, object]:
    return {"data": [{"y": [1, 3, 2], "mode": "lines"}]}
