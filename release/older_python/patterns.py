"""A `match` statement as a chain of `if` and `elif`."""

import ast

from .building import call, refusal


def _all(tests: list[ast.expr]) -> ast.expr:
    return ast.BoolOp(ast.And(), tests) if len(tests) > 1 else (*tests, ast.Constant(True))[0]


def _tests(pattern: ast.pattern, subject: ast.expr) -> list[ast.expr]:
    """Expressions that are all true if the subject matches, and that bind the pattern's names."""
    match pattern:
        case ast.MatchValue(value):
            return [ast.Compare(subject, [ast.Eq()], [value])]
        case ast.MatchSingleton(constant):
            return [ast.Compare(subject, [ast.Is()], [ast.Constant(constant)])]
        case ast.MatchAs(inner, name):
            tests = _tests(inner, subject) if inner else []
            # A list with an item is true, whatever the item is.
            return [*tests, ast.List([ast.NamedExpr(ast.Name(name), subject)])] if name else tests
        case ast.MatchOr(choices):
            return [ast.BoolOp(ast.Or(), [_all(_tests(one, subject)) for one in choices])]
        case ast.MatchClass(cls, by_place, names, by_name):
            tests = [ast.Call(ast.Name("isinstance"), [subject, cls], [])]
            for place, one in enumerate(by_place):
                tests += _tests(one, call("part", subject, cls, ast.Constant(place)))
            for attribute, one in zip(names, by_name, strict=True):
                tests += _tests(one, ast.Attribute(subject, attribute))
            return tests
        case ast.MatchMapping(keys, values, None):
            tests = [call("has_keys", subject, *keys)]
            for key, one in zip(keys, values, strict=True):
                tests += _tests(one, ast.Subscript(subject, key))
            return tests
    raise refusal(pattern, "a pattern for a sequence, or with **")


def as_conditions(statement: ast.Match) -> list[ast.stmt]:
    subject = ast.Name(f"_subject_{statement.lineno}")
    chain: list[ast.stmt] = []
    for case in reversed(statement.cases):
        tests = [*_tests(case.pattern, subject), *filter(None, [case.guard])]
        chain = [ast.If(_all(tests), case.body, chain)] if tests else case.body
    return [ast.Assign([subject], statement.subject), *chain]
