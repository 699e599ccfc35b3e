"""The mathematics from which statements are composed.

A capital letter stands for a random formula: A, B and C for any, R and S for a real one, P and Q for a positive one,
N for a whole one, and U and V for a short real one that passes through 0, 1 and -1.
"""

from typing import NamedTuple


def _lines(text: str) -> list[str]:
    return [part.strip() for line in text.splitlines() for part in line.split(";") if part.strip()]


# True wherever both sides are defined. Either side may be rewritten to the other.
IDENTITIES = _lines("""
    A + B = B + A; A*B = B*A; A - B = -(B - A); A*(B + C) = A*B + A*C; (A + B)^2 = A^2 + 2*A*B + B^2
    A^2 - B^2 = (A - B)*(A + B); A/B + C = (A + B*C)/B; A/B = A*B^(-1); A^3 = A*A^2
    A = (A + B) - B; A = A*P/P; A = A*U/U; A = sqrt(A)^2; A = exp(log(A)); A = conj(conj(A)); A = Re(A) + i*Im(A)
    A = A*(sin(R)^2 + cos(R)^2); A = A*(cosh(R)^2 - sinh(R)^2); A = A*(-1)^(2*N); A = A + sin(pi*N)
    R = log(exp(R)); R = sign(R)*abs(R); R = max(R, S) + min(R, S) - S; R = tan(arctan(R)); R = conj(R)
    exp(A + B) = exp(A)*exp(B); exp(i*A) = cos(A) + i*sin(A); exp(A) = cosh(A) + sinh(A); exp(A) = exp(A + 2*pi*i*N)
    sin(A + B) = sin(A)*cos(B) + cos(A)*sin(B); cos(A) = 1 - 2*sin(A/2)^2; sin(A) = cos(A - pi/2)
    tanh(A) = sinh(A)/cosh(A); cosh(A) = cos(i*A); cos(pi*N) = (-1)^N; arctan(P) = pi/2 - arctan(1/P)
    log(P*A) = log(P) + log(A); log(P^R) = R*log(P); log(A) = log(abs(A)) + i*arg(A); log(R^2) = 2*log(abs(R))
    sqrt(P*A) = sqrt(P)*sqrt(A); sqrt(R^2) = abs(R); sqrt(A) = A^(1/2); sqrt(P^2) = P; (P*Q)^R = P^R*Q^R
    P^(R + S) = P^R*P^S; (P^R)^S = P^(R*S); abs(U)^(P + 1) = abs(U)*abs(U)^P; (U^2)^P = abs(U)^(2*P)
    abs(A*B) = abs(A)*abs(B); abs(A)^2 = A*conj(A); abs(R) = max(R, -R); abs(exp(A)) = exp(Re(A))
    sign(R*S) = sign(R)*sign(S); sign(R) = R/abs(R); sign(P*R) = sign(R); max(R, S) = (R + S + abs(R - S))/2
    floor(R + N) = floor(R) + N; floor(R) = -ceil(-R); floor(2*R) = floor(R) + floor(R + 1/2)
    1/(sqrt(P) + sqrt(Q)) = (sqrt(P) - sqrt(Q))/(P - Q); sqrt(3 + 2*sqrt(2))*A = (1 + sqrt(2))*A
""")

# True on some domains and false on others, often only on a cut, at an edge or at one point.
NEAR_IDENTITIES = _lines("""
    sqrt(A^2) = A; sqrt(U^2) = -U; sqrt(A*B) = sqrt(A)*sqrt(B); sqrt(1/A) = 1/sqrt(A); sqrt(-A) = i*sqrt(A)
    sqrt(U^2 - 1) = sqrt(U - 1)*sqrt(U + 1); conj(sqrt(A)) = sqrt(conj(A)); conj(log(A)) = log(conj(A))
    log(A*B) = log(A) + log(B); log(1/A) = -log(A); log(A^2) = 2*log(A); log(exp(A)) = A; log(-A) = log(A) + i*pi
    arg(conj(A)) = -arg(A); (A^2)^R = A^(2*R); (A^3)^(1/3) = A; (U*V)^R = U^R*V^R; abs(A)^2 = A^2; Re(A*B) = Re(A)*Re(B)
    abs(U) = U; abs(U + V) = abs(U) + abs(V); abs(U*V) = U*V; sign(U)^2 = 1; sign(U) = 1; sign(abs(U)^P) = 1
    floor(U) = 0; floor(-U) = -floor(U) - 1; ceil(U) = floor(U) + 1; floor(U + V) = floor(U) + floor(V)
    2*floor(N/2) = N; (-1)^N = 1; cos(pi*U) = (-1)^U; sin(pi*U) = 0; sign(N^2) = 1; 0^abs(U) = 0; max(U, V) = U
    arcsin(sin(U)) = U; arccos(cos(U)) = U; arctan(tan(U)) = U; arctan(U) + arctan(1/U) = pi/2
    arctan(U) + arctan(V) = arctan((U + V)/(1 - U*V)); sqrt(1 - cos(U)^2) = sin(U)
    sqrt(3 - 2*sqrt(2))*U = (1 - sqrt(2))*U
""")

INEQUALITIES = _lines("""
    R^2 >= 0; P > 0; P != 0; R^2 + S^2 >= 2*R*S; abs(A) >= Re(A); abs(R) + abs(S) >= abs(R + S); P + 1/P >= 2
    exp(R) >= 1 + R; cosh(R) >= 1; sin(R) <= 1; tanh(R) < 1; floor(R) <= R; floor(R) > R - 1; abs(U)^P >= 0
    N^2 >= N; max(R, S) >= R; sqrt(U) >= 0; log(P) <= P - 1; 2*N != 1
""")

NEAR_INEQUALITIES = _lines("""
    U^2 > 0; U^2 + V^2 > 2*U*V; abs(U)^P > 0; U^P > 0; abs(U - V)^P > 0; (U^2)^P != 0; sqrt(U) > 0; abs(A) > 0; U^2 >= U
    U^2 <= U; exp(U) > 1 + U; cosh(U) > 1; cos(U) < 1; floor(U) < U; U + 1/U >= 2; N^2 > N; U != 0; U*V >= 0; U > 0
    A^2 + 1 != 0; A*conj(A) > 0; sign(U)^2 > 0; U^3 >= 0; 1/U > 0; abs(U) > U; U^N > 0; 2^N > N^2
    U/(abs(U + sqrt(2)) + U - sqrt(2)) < 1; 1/(abs(U) + U + 1) < 1; 1/(sqrt(U^2 + 2*U + 1) + U) > 0
""")


class Fact(NamedTuple):
    """An integral, a limit or a derivative, its value at every point, and what a careless author might give."""

    shown: str
    value: str
    claims: list[str]


def _facts(text: str) -> list[Fact]:
    rows = ([cell.strip() for cell in row.split("|")] for row in text.replace("\n        ", " ").strip().splitlines())
    return [Fact(shown, value, claims) for shown, value, *claims in rows]


LIMITS = _facts("""
    limit(sin(U*t)/t, t, 0) | U | U | 1
    limit((1 - cos(U*t))/t^2, t, 0) | U^2/2 | U^2/2 | U/2
    limit((1 + U/t)^t, t, inf) | exp(U) | exp(U) | 1
    limit(U/(U + t), t, 0) | cases(U = 0, 0, 1) | 1 | sign(U)^2
    limit(t/(U + t), t, 0) | cases(U = 0, 1, 0) | 0
    limit((U*t + V)/(U*t + 1), t, inf) | cases(U = 0, V, 1) | 1
    limit((U*t^2 + t)/(U*t^2 + 2*t), t, inf) | cases(U = 0, 1/2, 1) | 1
    limit(exp(-U*t), t, inf) | cases(U > 0, 0, U = 0, 1, undefined) | 0
    limit(exp(-U^2*t), t, inf) | cases(U = 0, 1, 0) | 0 | 1 - sign(U)^2
    limit(tanh(U*t), t, inf) | sign(U) | 1 | sign(U) | U/abs(U)
    limit(arctan(U/t), t, 0, above) | pi*sign(U)/2 | pi/2 | pi*sign(U)/2
    limit(abs(U)^(1/t), t, inf) | sign(U)^2 | 1
    limit(abs(U)^t, t, inf) | cases(U^2 < 1, 0, U^2 = 1, 1, undefined) | 0
    limit(1/(1 + (U^2)^t), t, inf) | cases(U^2 < 1, 1, U^2 = 1, 1/2, 0) | 1 | 0
    limit(t^U, t, 0, above) | cases(U > 0, 0, U = 0, 1, undefined) | 0
    limit(sqrt(t^2 + U*t) - t, t, inf) | U/2 | U/2 | 0
    limit(sqrt(U^2*t^2 + 1)/t, t, inf) | abs(U) | U | abs(U)
    limit((abs(U + t) - abs(U))/t, t, 0, above) | cases(U < 0, -1, 1) | sign(U) | 1
    limit(floor(U + t), t, 0, below) | ceil(U) - 1 | floor(U) | ceil(U) - 1
    limit(sign(U + t), t, 0, above) | cases(U < 0, -1, 1) | sign(U)
    limit(sqrt(U + i*t), t, 0, below) | conj(sqrt(U)) | sqrt(U)
    limit(log(U + i*t), t, 0, below) | conj(log(U)) | log(U) | conj(log(U))
    limit(integral(exp(i*U*t), t, 0, s)/s, s, inf) | cases(U = 0, 1, 0) | 0
    limit(integral(cos(U*t)^2, t, 0, s)/s, s, inf) | cases(U = 0, 1, 1/2) | 1/2
    limit(integral(exp(-U*t), t, 0, s), s, inf) | cases(U > 0, 1/U, undefined) | 1/U
    limit(integral(cos(U + t), t, 0, s)/s, s, 0) | cos(U) | cos(U) | 1
    limit(integral(s*exp(-s*t)*U, t, 0, inf), s, 0, above) | U | U | 0
    limit(integral(U/t^3, t, -s, s), s, inf) | cases(U = 0, 0, diverges) | 0
""")

INTEGRALS = _facts("""
    integral(exp(-U*t), t, 0, inf) | cases(U > 0, 1/U, diverges) | 1/U | 1/abs(U)
    integral(U^2*exp(-U^2*t), t, 0, inf) | sign(U)^2 | 1
    integral(t*exp(-P*t), t, 0, inf) | 1/P^2 | 1/P^2 | 1/P
    integral(t^U, t, 0, 1) | cases(U > -1, 1/(U + 1), diverges) | 1/(U + 1)
    integral(1/(t^2 + U^2), t, -inf, inf) | cases(U = 0, diverges, pi/abs(U)) | pi/U | pi/abs(U)
    integral(U/(1 + U^2*t^2), t, -inf, inf) | pi*sign(U) | pi | pi*sign(U)
    integral(1/(t - U)^2, t, 0, 1) | cases(U*(U - 1) > 0, 1/(U*(U - 1)), diverges) | 1/(U*(U - 1))
    integral(1/t, t, 1, U) | cases(U > 0, log(U), diverges) | log(U) | log(abs(U))
    integral(t/(t^2 - U), t, -1, 1) | cases(U*(U - 1) > 0, 0, diverges) | 0
    integral(t/(t^2 + P), t, -inf, inf) | diverges | 0
    integral(cos(U*t), t, 0, 1) | cases(U = 0, 1, sin(U)/U) | sin(U)/U | sin(U)
    integral(cos(N*t), t, 0, 2*pi) | cases(N = 0, 2*pi, 0) | 0
    integral(exp(i*N*t), t, -pi, pi) | cases(N = 0, 2*pi, 0) | 0
    integral(sin(N*t)*sin(2*t), t, 0, pi) | cases(N^2 = 4, pi*N/4, 0) | 0
    integral(cos(N*t)^2, t, 0, 2*pi) | cases(N = 0, 2*pi, pi) | pi
    integral(exp(U*t)/cosh(t)^2, t, -inf, inf) | cases(U = 0, 2, U^2 < 4, pi*U/sin(pi*U/2), diverges)
        | pi*U/sin(pi*U/2)
    integral(1/(U + cos(t)), t, 0, 2*pi) | cases(U^2 > 1, 2*pi*sign(U)/sqrt(U^2 - 1), diverges) | 2*pi/sqrt(U^2 - 1)
""")

# In the symbol x itself.
DERIVATIVES = _facts("""
    diff(integral(x^3*exp(-x^2*t), t, 0, inf), x) | 1 | 1 | sign(x)^2 | 0
    diff(integral(exp(-x*t), t, 0, inf), x) | cases(x > 0, -1/x^2, diverges) | -1/x^2 | 1/x^2
    diff(integral(x*t^2, t, 0, x), x) | 4*x^3/3 | 4*x^3/3 | x^3 | x^3/3
    diff(integral(sin(x*t), t, 0, 1), x) | cases(x = 0, 1/2, (x*sin(x) + cos(x) - 1)/x^2)
        | (x*sin(x) + cos(x) - 1)/x^2 | sin(x)/x
    diff(integral(x^2/(1 + x^2*t^2), t, -inf, inf), x) | cases(x = 0, undefined, pi*sign(x)) | pi | pi*sign(x)
    diff(x*abs(x), x) | 2*abs(x) | 2*abs(x) | 2*x
    diff(sqrt(x^2), x) | x/abs(x) | 1 | x/abs(x)
""")

# Sums are added term by term, so they need no value here. M is a whole number from 0.
SUMS = _lines("""
    sum(k, k, 1, M) = M*(M + 1)/2; sum(k^2, k, 0, M) = M*(M + 1)*(2*M + 1)/6; sum(A, k, 1, M) = M*A
    sum(U^k, k, 1, M) = U*(1 - U^M)/(1 - U); sum(1/(k*(k + 1)), k, 1, M) = M/(M + 1); sum((-1)^k, k, 0, 2*M) = 1
    sum((A + k)^2, k, -1, 1) = 3*A^2 + 2; sum(U*k, k, 0, M) = U*M^2; sum((-1)^k, k, 0, M) = 1
    sum(sign(k), k, 0, M) = M + 1; sum(abs(k - 2), k, 0, M) = (M + 1)*(M - 4)/2 + 6; sum(abs(U - k), k, 0, 2) = 3*U - 3
    sum(exp(2*pi*i*k*N/3), k, 0, 2) = 0; sum(floor(U + k/3), k, 0, 2) = floor(3*U)
""")

# In a symbol X, each of these is 0 except at the number C, or within the small width W of it.
SPIKES = _lines("""
    1 - sign((X - C)^2); 1 - abs(sign(X - C)); floor(1/(1 + (X - C)^2)); floor(exp(-abs(X - C)))
    max(0, W - abs(X - C)); abs((X - C)^2 - W^2) - ((X - C)^2 - W^2); sqrt(((X - C)^2 - W^2)^2) - ((X - C)^2 - W^2)
    1 - sign(X^2 - 2*C*X + C^2 - W^2); Im(sqrt((X - C)^2 - W^2))
""")

# Both sides of an equation may be put in place of E.
CONTEXTS = _lines("E + A; A - E; E*A; E*P; E/P; E^2; exp(E); abs(E); sqrt(E); 1/E; E*U")
ORDERED_CONTEXTS = _lines("E + R; E*P; E/P; 2*E - R")
