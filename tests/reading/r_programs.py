"""Seeded R programs from the supported grammar. Most are well formed, and some are slightly off."""

import random

NUMBERS = ["0", "1", "1", "-1", "-1", "2", "3", "-2", ".5", "-0.25", "1/3", "2L", "1e-1", "0.3"]
VARIABLES = ["a", "b", "n.t", "t", "c", "x_1", "K", "P", "`my x`", "diag", ".m"]
CODINGS = ["contr.sum", "contr.helmert", "contr.treatment", "contr.SAS", "contr.poly"]


def programs(count, seed):
    return [Writer(random.Random(f"{seed} {number}")).program() for number in range(count)]


class Writer:
    """Each method writes an expression of the wanted shape, unless a slip changes a size."""

    def __init__(self, rng):
        self.rng, self.lines, self.depth = rng, [], 0
        self.free = rng.sample(VARIABLES, len(VARIABLES))

    def pick(self, *options):
        return self.rng.choice(options)

    def grow(self, simple, *forms):
        """One form that applies, or the simple one when deep enough."""
        if self.depth >= 3 or self.rng.random() < 0.15 * self.depth:
            return simple()
        self.depth += 1
        text = self.pick(simple, *filter(None, forms))()
        self.depth -= 1
        return self.stored(text) if self.free and self.rng.random() < 0.07 else text

    def stored(self, text):
        name = self.free.pop()
        self.lines.append(self.assignment(name, text))
        return name

    def assignment(self, target, text):
        return self.pick(
            f"{target} <- {text}",
            f"{target}={text}",
            f"{target} <-\n  {text}",
            f"{text} -> {target}",
        )

    def call(self, name, *arguments, **named):
        """Arguments come by name, partial name or position, and in any order."""
        keyed = [
            f"{self.pick(key, key, key[:2], key[:-1] or key).replace('_', '.')} = {value}"
            for key, value in named.items()
        ]
        parts = list(arguments)
        for part in keyed:
            parts.insert(self.pick(len(parts), self.rng.randint(0, len(parts))), part)
        return f"{name}({self.pick(', ', ',', ', ', ', # t(x), 1' + chr(10)).join(parts)})"

    def operand(self, text):
        """Brackets are mostly left out, so that precedence decides."""
        return f"({text})" if self.rng.random() < 0.6 else text

    def operation(self, left, sign, right):
        space = self.pick("", " ", " ")
        after = self.pick(space, space, "\n")
        return f"{self.operand(left)}{space}{sign}{after}{self.operand(right)}"

    def sign(self):
        return self.pick(*"++--**/")

    def size(self, n):
        n += self.pick(-1, 1) * (self.rng.random() < 0.015)
        if self.rng.random() < 0.85:
            return str(n)
        forms = [
            f"{n}L",
            f"({n + 1} - 1)",
            f"({2 * n}/2)",
            f"length(numeric({n}))",
            f"sqrt({n * n})",
        ]
        rare = self.pick(f"({n / 10}/0.1)", f"({n}/49*49)", f"{n}.5", f"nrow(diag({n}))")
        return (
            self.stored(str(n))
            if self.free and self.rng.random() < 0.3
            else self.pick(*forms, rare)
        )

    def names(self, n):
        return self.pick(
            f"letters[1:{n}]",
            f'paste0("g", seq_len({n}))',
            f"paste('t', 1:{n} * 5, sep = '.')",
            "c(" + ", ".join(f'"{name}"' for name in "abcdefghijklmnopqrstuvwxyz"[:n]) + ")",
        )

    def index(self, n, length):
        """n of `length` positions."""
        chosen = sorted(self.rng.sample(range(1, length + 1), n))
        others = ", ".join(str(place) for place in range(1, length + 1) if place not in chosen)
        mask = ", ".join("T" if place in chosen else "FALSE" for place in range(1, length + 1))
        shuffled = ", ".join(str(self.rng.randint(1, length)) for _ in chosen)
        return self.pick(
            f"c({shuffled})",
            f"c(0, {shuffled})",
            f"-c({others or 99})",
            f"c({mask})",
            f"which(c({mask}))",
            f"{length}:{length - n + 1}",
            f"1:{n}+{length - n}",
            f"1:{length} <= {n}",
        )

    def scalar(self):
        pick, one, some = self.pick, self.scalar, self.rng.randint(1, 4)
        return self.grow(
            lambda: pick(*NUMBERS),
            lambda: pick(*NUMBERS),
            lambda: self.operation(one(), self.sign(), one()),
            lambda: self.operation(one(), pick("^", "**"), pick("2", "-1", "2^2", "-2", "0")),
            lambda: self.operation(one(), pick("%%", "%/%", "==", "<", ">=", "&", "|"), one()),
            lambda: pick("-", "+", "- -", "!") + one(),
            lambda: pick("sqrt(2)", "pi", "TRUE", "log(8, 2)", "exp(1)", "choose(4, 2)", "cos(pi)"),
            lambda: f"{pick('sum', 'mean', 'max', 'min', 'prod', 'length')}({self.vector(some)})",
            lambda: f"({self.vector(some)})[[{self.rng.randint(1, some)}]]",
            lambda: f"({self.matrix(some, 2)})[{some}, {pick(1, 2, -1)}]",
            lambda: f"{pick('nrow', 'ncol', 'NROW', 'NCOL')}({self.matrix(some, 2)})",
        )

    def literal(self, n):
        keys = [f"{key} = " if self.rng.random() < 0.97 else "" for key in "abcdefghijklmnop"[:n]]
        keys = keys if n <= 16 and self.rng.random() < 0.12 else [""] * n
        return "c(" + ", ".join(key + self.pick(*NUMBERS) for key in keys) + ")"

    def divisor(self, n):
        return self.pick(*(d for d in range(1, n + 1) if n % d == 0))

    def vector(self, n):
        pick, call, size, vector, matrix = self.pick, self.call, self.size, self.vector, self.matrix
        d, k, start = self.divisor(n), self.rng.randint(1, 3), self.rng.randint(-3, 3)
        cut, step = self.rng.randint(1, max(1, n - 1)), pick(1, 2, -1, 0.1, 0.5, -0.3, 0.7)
        stop = round(start + step * (n - pick(1, 1, 0.5)), 6)
        whole = pick("rev", "cumsum", "abs", "unname", "as.numeric", "as.vector", "drop", "c")
        return self.grow(
            lambda: self.literal(n),
            n > 1 and (lambda: f"c({pick('', '', 'u = ')}{vector(cut)}, {vector(n - cut)})"),
            n > 1 and (lambda: f"append({vector(cut)}, {vector(n - cut)}, {k - 1})"),
            lambda: call("rep", vector(d), **{pick("times", "each"): size(n // d)}),
            lambda: call(pick("rep", "rep.int"), vector(d), size(n // d)),
            lambda: call("rep", vector(k), each=size(d), length_out=size(n)),
            lambda: pick(f"rep({vector(2)}, c({cut}, {n - cut}))", f"rep_len({vector(k)}, {n})"),
            lambda: f"rep({vector(k)}, 2, {size(n)})",
            lambda: pick(f"{start}:{start + n - 1}", f"{start + n - 0.5}:{start}", f"-1:{n - 2}"),
            lambda: pick(
                f"seq({start}, {stop}, {step})", call("seq", str(start), str(stop), by=step)
            ),
            lambda: call("seq", **{pick("from", "to"): self.scalar()}, by=step, length_out=size(n)),
            lambda: call("seq", self.scalar(), self.scalar(), length_out=size(n)),
            lambda: f"{pick('seq', 'seq_len', 'numeric')}({size(n)})",
            lambda: f"{pick('seq', 'seq_along')}({vector(n)})",
            lambda: self.operation(vector(n), self.sign(), vector(d)),
            lambda: self.operation(self.scalar(), self.sign(), vector(n)),
            lambda: self.operation(vector(d), "%x%", vector(n // d)),
            lambda: f"{whole}({vector(n)})",
            lambda: f"{pick('round', 'floor', 'ceiling', 'sign', 'trunc')}({vector(n)})",
            lambda: f"{pick('c', 'as.vector', 'rev', 'rep')}({matrix(d, n // d)})",
            lambda: f"({vector(n + k)})[{self.index(n, n + k)}]",
            lambda: f"({matrix(k, n)})[{k}, ]",
            lambda: f"({matrix(n, k)})[, {k}]",
            lambda: f"({matrix(n, 2)})[{pick(self.index(n, 2 * n), f'cbind(1:{n}, 2)')}]",
            lambda: call("diff", vector(n + k), **{pick("lag", "differences"): size(k)}),
            lambda: f"{pick('head', 'tail')}({vector(n + k)}, {pick(n, -k)})",
            lambda: f"{pick('colSums', 'colMeans')}({matrix(k, n)})",
            lambda: f"{pick('rowSums', 'rowMeans', 'diag')}({matrix(n, n)})",
            lambda: f"setNames({vector(n)}, {self.names(n)})",
            lambda: f"ifelse({vector(n)} > 0.7, {vector(d)}, {self.scalar()})",
            lambda: f"replace({vector(n)}, {self.index(1, n)}, {self.scalar()})",
            lambda: f"unlist(list(p = {vector(n)}))",
            lambda: f"list(p = 1, q = {vector(n)}){pick('$q', '[[2]]')}",
        )

    def lines_of(self, count, n, block):
        """The arguments of rbind or cbind."""
        parts = []
        while count:
            taken = self.pick(1, self.rng.randint(1, count))
            count -= taken
            key = self.pick("", "", "", f"r{count} = ", f'"r {count}" = ')
            length = self.pick(n, n, n, self.divisor(n)) if parts else n
            parts.append(key + (block(taken) if taken > 1 else self.vector(length)))
        return self.rng.sample(parts, len(parts)) + ["NULL"] * (self.rng.random() < 0.05)

    def matrix(self, m, n):
        pick, call, size, vector, matrix = self.pick, self.call, self.size, self.vector, self.matrix
        d, e, k = self.divisor(m), self.divisor(n), self.rng.randint(1, 3)
        operation, truth = self.operation, pick("TRUE", "T", "FALSE", "F")
        dim = f"{pick('dim', '.Dim')} = c({m}L, {n}L)"
        combining = pick("", ", '-'", ", '<'", ", pmin")
        whole = pick("-", "1 * upper.tri", "+lower.tri", "row", "col", "unname", "abs")
        rows = lambda: self.lines_of(m, n, lambda count: matrix(count, n))  # noqa: E731
        dimnames = f"list({pick('NULL', self.names(m))}, {pick('NULL', self.names(n))})"
        return self.grow(
            lambda: call(
                "matrix", self.literal(m * n), **pick({"nrow": m}, {"ncol": n}), byrow=truth
            ),
            lambda: f"matrix({vector(pick(1, d * e, m * n))}, {size(m)}, {size(n)}, {truth})",
            lambda: call("matrix", matrix(n, m), size(m), ncol=size(n), dimnames=dimnames),
            lambda: f"array({vector(d * e)}, c({m}, {n}))",
            lambda: f"structure({vector(m * n)}, {dim}, dimnames = {dimnames})",
            lambda: call("rbind", *rows()),
            lambda: call("rbind", *rows()),
            lambda: call("cbind", *self.lines_of(n, m, lambda count: matrix(m, count))),
            lambda: call("cbind", *self.lines_of(n, m, lambda count: matrix(m, count))),
            lambda: f"do.call({pick('rbind', repr('rbind'))}, list({', '.join(rows())}))",
            lambda: pick("t({})", "({}) |> t()", "base::t({})").format(matrix(n, m)),
            lambda: operation(
                matrix(m, n), self.sign(), pick(self.scalar, lambda: vector(d * e))()
            ),
            lambda: operation(vector(d), self.sign(), matrix(m, n)),
            lambda: operation(matrix(m, n), self.sign(), matrix(m, n)),
            lambda: operation(matrix(m, k), "%*%", matrix(k, n)),
            lambda: operation(vector(m), "%*%", f"t({vector(n)})"),
            lambda: operation(matrix(d, e), "%x%", matrix(m // d, n // e)),
            lambda: operation(vector(d), "%x%", matrix(m // d, n)),
            lambda: f"kronecker({matrix(d, n)}, {vector(m // d)}{pick('', '', ', FUN = `-`')})",
            lambda: f"Reduce(`%x%`, list({matrix(d, e)}, {matrix(m // d, n // e)}))",
            lambda: f"outer({vector(m)}, {vector(n)}{combining})",
            lambda: operation(vector(m), "%o%", vector(n)),
            lambda: f"crossprod({matrix(k, m)}, {matrix(k, n)})",
            lambda: f"tcrossprod({matrix(m, k)}, {matrix(n, k)})",
            lambda: f"({matrix(m + k, n)})[{self.index(m, m + k)}, {pick('', ', drop = FALSE')}]",
            lambda: f"({matrix(m, n + k)})[, {self.index(n, n + k)}, drop = F]",
            lambda: call("diff", matrix(m + k, n), **{pick("lag", "differences"): size(k)}),
            lambda: f"diag({pick(self.scalar, lambda: vector(min(m, n)))()}, {size(m)}, {size(n)})",
            lambda: f"{whole}({matrix(m, n)})",
            lambda: f"scale({matrix(m, n)}, {truth}, scale = {pick('FALSE', 'F', 'T')})",
            lambda: f"sweep({matrix(m, n)}, 2, {vector(n)})",
            lambda: f"head({matrix(m + k, n)}, {m})",
            lambda: f"as.matrix(data.frame({', '.join(f'v{j} = {vector(m)}' for j in range(n))}))",
            m == 1 and (lambda: pick(f"t({vector(n)})", operation(vector(k), "%*%", matrix(k, n)))),
            n == 1
            and (
                lambda: pick(f"as.matrix({vector(m)})", operation(matrix(m, k), "%*%", vector(k)))
            ),
            *[m == n and form for form in self.squares(n)],
            *[m == n + 1 and (lambda: f"{pick(*CODINGS)}({pick(str(m), self.names(m))})")] * 6,
            *[n == m + 1 and (lambda: f"t({pick(*CODINGS)}({size(n)}))")] * 6,
            m == n + 1 and (lambda: call("contr.treatment", size(m), base=k)),
            m == n + 1 and (lambda: call("contr.poly", size(m), scores=f"(1:{m})^2")),
            m > n and (lambda: f"poly(2^(1:{m}), {n})"),
        )

    def squares(self, n):
        return [
            lambda: f"diag({self.size(n)})",
            lambda: f"diag({self.size(n)}) - 1/{n}",
            lambda: self.call("diag", nrow=self.size(n)),
            lambda: f"{self.pick('diag', 'toeplitz', 'tcrossprod')}({self.vector(n)})",
            lambda: f"solve(crossprod({self.matrix(n, n)}) + diag({n}))",
            lambda: f"as.matrix(Matrix::Diagonal({n}))",
            lambda: f"as.matrix(Matrix::bdiag(2, diag({n})))[-2, -1, drop = FALSE]",
            lambda: f"contr.sum({n}, contrasts = FALSE)",
        ]

    def change(self, m, n):
        pick, d = self.pick, self.rng.randint(1, m)
        target, value = pick(
            lambda: (f"H[{self.index(1, m)}, {self.index(1, n)}]", self.scalar()),
            lambda: (f"H[{self.index(d, m)}, ]", self.vector(pick(1, d, n))),
            lambda: (f"H[, {self.index(1, n)}]", self.vector(m)),
            lambda: (f"H[{self.index(d, m * n)}]", self.vector(d)),
            lambda: (
                f"H[{pick('H == 0', 'H < 0', 'upper.tri(H)', 'row(H) == col(H)', '')}]",
                self.scalar(),
            ),
            lambda: (
                pick("diag(H)", f"H[cbind(1:{m}, {n})]", "H[[1]]", "diag(H)[1]"),
                self.scalar(),
            ),
            lambda: ("colnames(H)", self.names(n)),
            lambda: ("rownames(H)", self.names(m)),
            lambda: ("dim(H)", f"c({n}, {m})"),
            lambda: ("H", pick(f"rbind(H, {self.vector(n)})", "H / ncol(H)", "H - rowMeans(H)")),
        )()
        if self.rng.random() < 0.3:  # the value of an assignment is its right side
            value = f"{pick('spare', 'H[1]', 'H[1, ]', 'rownames(H)')} <- {value}"
            return pick(f"{target} <- {value}", f"{target} = ({value})")
        return self.assignment(target, value)

    def program(self):
        m, n = self.rng.randint(1, 4), self.rng.randint(1, 4)
        is_vector = self.rng.random() < 0.25
        text = self.vector(n + 1) if is_vector else self.matrix(m, n)
        if self.rng.random() < 0.3:
            return "\n".join([*self.lines, text])
        self.lines.append(self.assignment("H", text))
        for _ in range(self.pick(0, 0, 1, 2)):
            entry = f"H[{self.pick(1, n + 2, -1, repr('b'))}] <- 2"
            self.lines.append(entry if is_vector else self.change(m, n))
        return self.pick("\n", "; ", " # H <- 1\n").join([*self.lines, "H"])
