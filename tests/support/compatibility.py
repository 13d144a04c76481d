"""Finds what a program written against one OpenAPI document could trip over in a later one."""

LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
EXACT_RULES = ("pattern", "format", "multipleOf", "uniqueItems")


def breaking_changes(old, new):
    comparison = _Comparison(old, new)
    found = []
    for path, operations in old["paths"].items():
        for method, operation in operations.items():
            place, later = f"{method.upper()} {path}", new["paths"].get(path, {}).get(method)
            found += comparison.operation(place, operation, later) if later else [f"{place} is gone"]
    return found


class _Comparison:
    def __init__(self, old, new):
        self._old, self._new = old, new

    def operation(self, place, old, new):
        if old.get("operationId") != new.get("operationId"):
            yield f"{place} has another operationId"
        yield from self._schema(f"{place} parameters", _parameters(old), _parameters(new), sent=True)
        old_body, new_body = old.get("requestBody", {}), new.get("requestBody", {})
        if new_body.get("required") and not old_body.get("required"):
            yield f"{place} now needs a body"
        yield from self._content(f"{place} body", old_body, new_body, sent=True)
        for status, answer in old["responses"].items():
            if status in new["responses"]:
                yield from self._content(f"{place} {status}", answer, new["responses"][status], sent=False)
            elif status.startswith("2"):
                yield f"{place} {status} is gone"

    def _content(self, place, old, new, sent):
        for media_type, content in old.get("content", {}).items():
            if (later := new.get("content", {}).get(media_type)) is None:
                yield f"{place} {media_type} is gone"
            else:
                yield from self._schema(place, content.get("schema", {}), later.get("schema", {}), sent)

    def _schema(self, place, old, new, sent):
        """`sent` says that the client sends this value; otherwise it receives it."""
        if sent and old.get("default") not in (None, new.get("default")):
            yield f"{place} has another default"
        old_forms, new_forms = _forms(old, self._old), _forms(new, self._new)
        for form in old_forms:
            fits = [
                list(self._form(place, form, each, sent)) for each in new_forms if _alike(form, each, sent)
            ]
            if fits:
                yield from min(fits, key=len)
            elif sent or form.get("type") != "null":
                yield f"{place} is no longer {form.get('type', 'any value')}"
        for form in [] if sent else new_forms:
            if not any(_alike(each, form, sent) for each in old_forms):
                yield f"{place} may now be {form.get('type', 'any value')}"

    def _form(self, place, old, new, sent):
        if sent:
            yield from (f"{place} has a tighter {rule}" for rule in _tightened(old, new))
        old_required, new_required = set(old.get("required", [])), set(new.get("required", []))
        for name in sorted(new_required - old_required if sent else old_required - new_required):
            if sent or name in new.get("properties", {}):
                yield f"{place}/{name} is now {'required' if sent else 'optional'}"
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self._schema(f"{place}/{name}", field, new["properties"][name], sent)
            else:
                yield f"{place}/{name} is gone"
        for inner in ("items", "additionalProperties"):
            if isinstance(old.get(inner), dict) and isinstance(new.get(inner), dict):
                yield from self._schema(f"{place}/*", old[inner], new[inner], sent)


def _parameters(operation):
    """The parameters, as the schema of one object."""
    listed = operation.get("parameters", [])
    return {
        "properties": {f"{each['in']}:{each['name']}": each["schema"] for each in listed},
        "required": [f"{each['in']}:{each['name']}" for each in listed if each.get("required")],
    }


def _forms(schema, document):
    """The alternatives of a schema, with references followed."""
    beside = {rule: value for rule, value in schema.items() if rule not in ("$ref", "anyOf", "oneOf")}
    if "$ref" in schema:
        return _forms(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]] | beside, document)
    options = schema.get("anyOf") or schema.get("oneOf")
    return [form for each in options for form in _forms(beside | each, document)] if options else [schema]


def _alike(old, new, sent):
    narrow, wide = (old.get("type"), new.get("type")) if sent else (new.get("type"), old.get("type"))
    return wide in (narrow, None) or (narrow, wide) == ("integer", "number")


def _tightened(old, new):
    for rules, sign in ((LOWER_BOUNDS, 1), (UPPER_BOUNDS, -1)):
        for rule in (rule for rule in rules if rule in new):
            # An exclusive bound implies the inclusive one at the same value.
            before = old.get(rule, old.get(f"exclusive{rule.capitalize()}"))
            if before is None or sign * new[rule] > sign * before:
                yield rule
    yield from (rule for rule in EXACT_RULES if rule in new and new[rule] != old.get(rule))
    before, after = (
        each.get("enum") or ([each["const"]] if "const" in each else None) for each in (old, new)
    )
    if after and (not before or any(value not in after for value in before)):
        yield "choice"
