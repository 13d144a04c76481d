import re

import pytest


@pytest.fixture(scope="module")
def openapi(http):
    return http.get("/openapi.json").json()


def json_examples(openapi):
    for path, operations in openapi["paths"].items():
        content = operations.get("post", {}).get("requestBody", {}).get("content", {})
        if "application/json" in content:
            yield path, content["application/json"].get("examples", {}).get("example", {}).get("value")


def test_the_console_needs_nothing_from_elsewhere(http):
    assets = re.findall(r'(?:src|href)="([^"]+)"', http.get("/docs").text)
    assert len(assets) >= 2
    for asset in assets:
        assert re.match(r"/\w", asset)
        assert http.get(asset).is_success


def test_every_field_and_parameter_is_described(openapi):
    bare = [
        f"{name}.{field}"
        for name, schema in openapi["components"]["schemas"].items()
        for field, about in schema.get("properties", {}).items()
        if not about.get("description")
    ]
    for path, operations in openapi["paths"].items():
        for operation in operations.values():
            bare += [
                f"{path} {each['name']}"
                for each in operation.get("parameters", [])
                if not each.get("description")
            ]
    assert bare == []


def test_errors_are_documented_as_problems(openapi):
    assert list(openapi["paths"]["/v1/runs"]["post"]["responses"]["4XX"]["content"]) == [
        "application/problem+json"
    ]
    assert "HTTPValidationError" not in openapi["components"]["schemas"]


def test_every_post_has_an_example(openapi):
    assert [path for path, example in json_examples(openapi) if example is None] == []


def test_every_example_that_needs_no_id_succeeds_as_it_is(server, http, openapi):
    examples = dict(json_examples(openapi))
    answers = {}
    for path, example in examples.items():
        # Webhooks are left out, since registering one looks up its host.
        if "{" in path or path.startswith("/v1/webhooks") or any(field.endswith("_id") for field in example):
            continue
        response = http.post(path, json=example, headers={"Prefer": "wait=80"})
        assert response.status_code in (200, 201), (path, response.text)
        answers[path] = response.json()
        assert answers[path].get("error") is None
    assert answers.keys() >= {
        "/v1/staffing",
        "/v1/forecasts",
        "/v1/shift-catalogs",
        "/v1/runs",
        "/v1/backtests",
    }
    decisions = "/v1/runs/{id}/decisions"
    assert (
        http.post(decisions.format(id=answers["/v1/runs"]["id"]), json=examples[decisions]).status_code == 200
    )


def test_the_console_says_which_id_to_paste(openapi):
    fit = openapi["paths"]["/v1/histories/{id}/forecasts"]["post"]
    assert "POST /v1/histories" in fit["parameters"][0]["description"]
    assert "POST /v1/runs" in dict(json_examples(openapi))["/v1/days"]["run_id"]
