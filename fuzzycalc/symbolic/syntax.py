"""Text to a Python syntax tree, which callers walk. Nothing here runs it."""

import ast
import keyword
import re
import warnings

from fuzzycalc.errors import InputError

LONGEST_TEXT = 20_000
DEEPEST_NESTING = 60

_KEPT_KEYWORDS = {"and", "or", "not", "if", "else", "True", "False"}
_SIGNS = {"^": "**", "\N{MINUS SIGN}": "-", "\N{MULTIPLICATION SIGN}": "*", "\N{MIDDLE DOT}": "*"}
_MARK = "_keyword_"


def syntax_tree(text: str) -> ast.expr:
    """The tree of one expression, in which `^` is a power and `lambda` is a name."""
    if len(text) > LONGEST_TEXT:
        raise InputError(f"the text {text[:30]!r}... is longer than {LONGEST_TEXT} characters")
    if not text.strip():
        raise InputError("the text is empty")
    source = re.sub(r""""[^"]*"|'[^']*'|\w+|\s+|.""", _as_python, text.strip())
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source, mode="eval").body
    except SyntaxError as error:
        cause = "write a product with *, as in 2*x" if "decimal literal" in error.msg else error.msg
    except (RecursionError, MemoryError):
        cause = "it has too many terms"
    except ValueError as error:
        cause = str(error)
    raise InputError(f"cannot read {text!r:.80}: {cause}")


def name_of(tree: ast.expr) -> str:
    """The name, dotted or plain, that a tree spells; empty if it is something else."""
    if isinstance(tree, ast.Attribute) and isinstance(tree.value, ast.Name):
        return f"{tree.value.id}.{tree.attr}".replace(_MARK, "")
    return tree.id.removeprefix(_MARK) if isinstance(tree, ast.Name) else ""


def quote(tree: ast.AST) -> str:
    try:
        return repr(ast.unparse(tree).replace(_MARK, "")[:60])
    except (RecursionError, ValueError):
        return "a part of it"


def _as_python(match: re.Match[str]) -> str:
    """A backslash stands for itself, as in a Windows path."""
    token = match.group()
    if token == "#":  # Python would drop the rest in silence
        raise InputError(f"cannot read {match.string!r:.80}: '#' has no meaning here")
    if keyword.iskeyword(token) and token not in _KEPT_KEYWORDS:
        return _MARK + token
    return " " if token.isspace() else _SIGNS.get(token, token).replace("\\", "\\\\")
