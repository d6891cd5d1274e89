"""SIP messages and their MIME parts. Text is Latin-1, so that one character is one byte."""
import random
import re

COMPACT = {"v": "via", "f": "from", "t": "to", "i": "call-id", "m": "contact",
           "l": "content-length", "c": "content-type", "k": "supported"}


def token():
    return f"a{random.getrandbits(44):011x}"  # with a letter, for the traits that change its case


def param(value, name):
    """Returns a parameter of a header field value, without its quotes, or None."""
    found = re.search(rf'(?:^|[;,\s]){re.escape(name)}\s*=\s*(?:"([^"]*)"|([^;,\s>]*))', value or "", re.I)
    return found and (found[1] if found[1] is not None else found[2])


def uri_of(value):
    found = re.search(r"<([^>]*)>", value)
    return found[1] if found else value.split(";")[0].strip()


def same_name(a, b):
    return COMPACT.get(a.lower(), a.lower()) == COMPACT.get(b.lower(), b.lower())


class Entity:
    """Header fields with a body, or with parts that are entities themselves."""

    def __init__(self, headers=(), body=""):
        self.headers, self.body, self.parts = list(headers), body, []

    def __getitem__(self, name):
        return next((v for n, v in self.headers if same_name(n, name)), "")

    def __setitem__(self, name, value):
        at = next((i for i, (n, _) in enumerate(self.headers) if same_name(n, name)), len(self.headers))
        del self[name]
        self.headers.insert(at, (name, value))

    def __delitem__(self, name):
        self.headers = [(n, v) for n, v in self.headers if not same_name(n, name)]

    def add(self, name, *values):
        self.headers += [(name, v) for v in values]

    def values(self, name):
        joined = ",".join(v for n, v in self.headers if same_name(n, name))
        return [v.strip() for v in re.findall(r'(?:"[^"]*"|<[^>]*>|[^,])+', joined)]

    def sub(self, name, pattern, new):
        """Rewrites a header field. It raises if nothing matches, so that no trait is silently void."""
        value, count = re.subn(pattern, new, self[name], count=1)
        if not count:
            raise LookupError(f"{name} has no {pattern}")
        self[name] = value

    def sub_body(self, pattern, new):
        """Rewrites the body or the parts, and raises as sub does."""
        if not any(re.search(pattern, e.body, re.S) for e in [self, *self.parts]):
            raise LookupError(f"the body has no {pattern}")
        for e in [self, *self.parts]:
            e.body = re.sub(pattern, new, e.body, flags=re.S)

    def part(self, media_type):
        return next(p for p in self.parts if media_type in p["Content-Type"])

    def attach(self, *parts):
        if len(parts) == 1 and not parts[0]["Content-ID"]:
            self["Content-Type"], self.body = parts[0]["Content-Type"], parts[0].body
        else:
            self["Content-Type"], self.parts = f"multipart/mixed;boundary={token()}", list(parts)

    def head(self):
        return "".join(f"{n}: {v}\r\n" for n, v in self.headers)

    def content(self):
        if not self.parts:
            return self.body
        dash = "--" + param(self["Content-Type"], "boundary")
        return "".join(f"{dash}\r\n{p.head()}\r\n{p.content()}\r\n" for p in self.parts) + dash + "--\r\n"


class Message(Entity):
    """A request or a response. Its kind, such as "INVITE sos" or "200 BYE", is what a trait picks it by."""

    def __init__(self, method="", uri="", status=0, reason="", headers=(), kind=""):
        super().__init__(headers)
        self.method, self.uri, self.status, self.reason = method, uri, status, reason
        self.kind = kind or method

    @property
    def number(self):
        return int(self["CSeq"].split()[0])

    @property
    def transaction(self):
        return param(self["Via"], "branch"), self["CSeq"].split()[1]

    def response(self, status, reason, tag=None):
        copied = [(n, v) for n, v in self.headers
                  if any(same_name(n, c) for c in ("Via", "From", "To", "Call-ID", "CSeq"))]
        response = Message(status=status, reason=reason, headers=copied, kind=f"{status} {self.method}")
        if not param(self["To"], "tag"):
            response["To"] += ";tag=" + (tag or token())
        return response

    def text(self):
        start = f"SIP/2.0 {self.status} {self.reason}" if self.status else f"{self.method} {self.uri} SIP/2.0"
        body = self.content()
        return f"{start}\r\n{self.head()}Content-Length: {len(body)}\r\n\r\n{body}"


def parse(text):
    head, _, body = text.lstrip("\r\n").partition("\r\n\r\n")
    start, *lines = re.sub(r"\r\n[ \t]+", " ", head).split("\r\n")
    first, second, rest = start.split(" ", 2)
    message = Message(status=int(second), reason=rest) if first == "SIP/2.0" else Message(first, second)
    message.headers = [tuple(s.strip() for s in line.split(":", 1)) for line in lines]
    message.body = body
    return message
