use super::{check_equal, value};
use crate::ErrorKind;

const WHOLE_LINE: &str = r"
    \int_{-\infty}^{\infty} \frac{\cos(3x)}{\cosh^2 x} dx = 3\pi/\sinh(3\pi/2)
    \int_{-\infty}^{\infty} \cos(3x) (1 - \tanh^2 x) dx = 3\pi/\sinh(3\pi/2)
    \int_{-\infty}^{\infty} \frac{e^{0.3 x}}{1+e^{x/\sqrt{2}}} dx = \sqrt{2}\pi/\sin(0.3\sqrt{2}\pi)
    \int_{-\infty}^{\infty} \frac{e^{0.999 x}}{1+e^{x}} dx = \pi/\sin(0.999\pi)
    \int_{-\infty}^{\infty} e^{x/2} (0.35 \frac{1}{1+e^x} - 0.35 \frac{1}{(1+e^x)^2}) e^{-x} dx = 0.35\pi/2
    \int_{-\infty}^{\infty} e^{2 i x} \operatorname{sech}(x - 1) dx = \pi e^{2 i}/\cosh(\pi)
    \int_{-\infty}^{\infty} \operatorname{sech}^2(10^{9}(x - 1000)) dx = 2 \cdot 10^{-9}
    \int_{-\infty}^{\infty} \operatorname{sech}^2(10^{-12} x + 3) dx = 2 \cdot 10^{12}
    \int_{-\infty}^{\infty} (\tanh(x + 500) - \tanh(x - 500)) dx = 2000
    \int_{-\infty}^{\infty} e^{-x^2} dx = \sqrt{\pi}
    \int_{-\infty}^{\infty} e^{-x^2} \cos(3x) dx = \sqrt{\pi} e^{-9/4}
    \int_{-\infty}^{\infty} e^{-x^2 + 200 x} dx = \sqrt{\pi} e^{10000}
    \int_{-\infty}^{\infty} e^{-x^4} dx = \Gamma(1/4)/2
    \int_{-\infty}^{\infty} e^{x - e^x} dx = 1
    \int_{-\infty}^{\infty} \frac{x}{\sinh x} dx = \pi^2/2
    \int_{-\infty}^{\infty} e^{-|x - 1/3|} dx = 2
    \int_{-\infty}^{\infty} |\Gamma(1 + i x)|^2 dx = \pi/2
    \int_{-\infty}^{\infty} e^{ i x^2} dx = \sqrt{\pi} e^{i\pi/4}
    \int_{-\infty}^{\infty} \frac{dx}{1+x^2} = \pi
    \int_{-\infty}^{\infty} \frac{dx}{10^{20}+x^2} = \pi/10^{10}
    \int_{-\infty}^{\infty} \frac{dx}{(x^2+x+1)^2} = 4\pi/(3\sqrt{3})
    \int_{-\infty}^{\infty} \frac{\sin^2 x}{x^2} dx = \pi
    \int_{-\infty}^{\infty} \frac{\cos 2x}{1+x^2} dx = \pi e^{-2}
    \int_{-\infty}^{\infty} \frac{x \sin x}{4+x^2} dx = \pi e^{-2}
    \int_{-\infty}^{\infty} \frac{e^{ i x}}{x - i } dx = 2\pi i/e
    \int_{-\infty}^{\infty} \frac{x^2}{(1+x^2)^{5/2}} dx = 2/3
";

const HALF_LINE: &str = r"
    \int_0^\infty \frac{x^3}{e^x-1} dx = \pi^4/15
    \int_0^\infty x^{-0.999} e^{-x} dx = \Gamma(0.001)
    \int_0^\infty x^{50} e^{-x} dx = \Gamma(51)
    \int_0^\infty x^{1/2 + i } e^{-x} dx = \Gamma(3/2 + i)
    \int_0^\infty e^{-x} \ln x dx = digamma(1)
    \int_0^\infty \frac{x^{-1/3}}{1+x} dx = 2\pi/\sqrt{3}
    \int_0^\infty \frac{\ln^2 x}{1+x^2} dx = \pi^3/8
    \int_0^\infty \frac{\ln x}{x^2-1} dx = \pi^2/4
    \int_0^\infty \frac{\sin x}{x} dx = \pi/2
    \int_0^\infty \frac{1-\cos x}{x^2} dx = \pi/2
    \int_0^\infty \frac{\sin x}{\sqrt{x}} dx = \sqrt{\pi/2}
    \int_0^\infty \sin(x^2) dx = \sqrt{\pi/8}
    \int_0^\infty \frac{e^{-x} - e^{-3x}}{x} dx = \ln 3
    \int_0^\infty \frac{\arctan(2x) - \arctan(x)}{x} dx = \pi \ln(2)/2
    \int_0^\infty e^{-x^2 - 1/x^2} dx = \sqrt{\pi} e^{-2}/2
    \int_0^\infty e^{-\sqrt{x}} dx = 2
    \int_0^\infty \frac{dx}{e^{\sqrt{x}}+1} = \pi^2/6
    \int_0^\infty e^{-2\cosh x} dx = besselk(0, 2)
    \int_0^\infty \ln(1 - e^{-x}) dx = -\pi^2/6
    \int_0^\infty \ln(1 + 1/x^2) dx = \pi
    \int_0^\infty \ln(\coth x) dx = \pi^2/8
    \int_0^\infty erfc(x) dx = 1/\sqrt{\pi}
    \int_0^\infty besselj(0, x) dx = 1
    \int_0^\infty e^{-x} besselj(1, x) dx = 1 - 1/\sqrt{2}
    \int_0^\infty besselk(0, x) dx = \pi/2
    \int_0^\infty x besselk(1, x) dx = \pi/2
    \int_0^\infty besselk(1/3, x) dx = \pi/\sqrt{3}
    \int_0^\infty besselj(1/3, x) dx = 1
    \int_0^\infty e^{-x} bessely(1/2, x) dx = -\sqrt{(\sqrt{2} + 1)/2}
    \int_0^1 x^3 bessely(2, x) dx = bessely(3, 1) + 16/\pi
    \int_0^\infty \operatorname{Ei}(-x) dx = -1
    \int_0^\infty e^{-x} \operatorname{Si}(x) dx = \pi/4
    \int_0^\infty e^{-x/1000} \sin x dx = 10^6/(10^6+1)
    \int_2^\infty \frac{dx}{x \ln^2 x} = 1/\ln 2
    \int_1^\infty \frac{dx}{x\sqrt{x^2-1}} = \pi/2
    \int_1^\infty \frac{\operatorname{arsinh} x}{x^2} dx = 2\ln(1+\sqrt{2})
    \int_{-\infty}^{-3} e^{x} dx = e^{-3}
    \int_\infty^{1000} e^{-x} dx = -e^{-1000}
    \int_{10}^\infty e^{-x^2} dx = \sqrt{\pi} erfc(10)/2
";

const FINITE: &str = r"
    \int_0^1 \frac{dx}{2 + \sin 2\pi x} = 1/\sqrt{3}
    \int_0^1 \frac{dx}{1 + 0.999999 \sin 2\pi x} = 1/\sqrt{1 - 0.999999^2}
    \int_0^1 \frac{dx}{\sqrt{1 + 0.6 \sin 2\pi x}} = 2 ellipk(0.75)/(\pi\sqrt{1.6})
    \int_0^{2\pi} \cos^2(16x) dx = \pi
    \int_0^{2\pi} e^{\cos x} dx = 2\pi besseli(0, 1)
    \int_0^{2\pi} |1 + e^{i x}/2|^2 dx = 5\pi/2
    \int_0^{2\pi} \frac{e^{ i x}}{e^{ i x} - 1/2} dx = 2\pi
    \int_{-1}^1 \frac{dx}{\sqrt{1-x^2}} = \pi
    \int_0^{\sqrt{2}} \sqrt{2-x^2} dx = \pi/2
    \int_0^1 \frac{dx}{\sqrt{x - x^2}} = \pi
    \int_0^1 x^{-2/3} (1-x)^{-1/4} dx = Beta(1/3, 3/4)
    \int_0^1 \ln x \ln(1-x) dx = 2 - \pi^2/6
    \int_0^1 \frac{x-1}{\ln x} dx = \ln 2
    \int_0^1 \sqrt{-\ln x} dx = \sqrt{\pi}/2
    \int_0^1 \ln(-\ln x) dx = digamma(1)
    \int_0^{\pi/2} \ln\cos x dx = -\pi\ln(2)/2
    \int_0^{\pi/2} \sqrt{\tan x} dx = \pi/\sqrt{2}
    \int_0^{\pi/2} x \cot x dx = \pi\ln(2)/2
    \int_0^1 \frac{dx}{\sqrt{\cos x - \cos 1}} = \sqrt{2} ellipk(\sin^2(1/2))
    \int_0^1 \frac{\arcsin x}{x} dx = \pi\ln(2)/2
    \int_0^1 \ln\Gamma(x) dx = \ln(2\pi)/2
    \int_0^1 ellipk(x) dx = 2
    \int_0^1 \frac{polylog(2, x)}{x} dx = \zeta(3)
    \int_0^1 \frac{erf(x)}{x^{3/2}} dx = 4 \int_0^1 e^{-x^2} (2/\sqrt{x}) dx/(2\sqrt{\pi}) - 2 erf(1)
    \int_0^1 \frac{\operatorname{Si}(x)}{x^{3/2}} dx = 2 \int_0^1 \frac{\sin x}{x^{3/2}} dx - 2\operatorname{Si}(1)
    \int_{-\operatorname{arcosh} 3}^{\operatorname{arcosh} 3} \frac{\cosh x}{\sqrt{9 - \cosh^2 x}} dx = \pi
    \int_0^{\operatorname{arsinh} 2} \frac{\cosh x}{\sqrt{2 - \sinh x}} dx = 2\sqrt{2}
    \int_0^{\arcsin(1/3)} \frac{\cos x}{\sqrt{1/3 - \sin x}} dx = 2/\sqrt{3}
    \int_0^{\arctan 2} \frac{\sec^2 x}{\sqrt{2 - \tan x}} dx = 2\sqrt{2}
    \int_0^{(3/7)^{1/3}} \frac{x^2}{\sqrt{3/7 - x^3}} dx = 2\sqrt{3/7}/3
    \int_0^{\ln 12} \frac{e^x}{\sqrt{12 - e^x}} dx = 2\sqrt{11}
    \int_1^e \frac{dx}{x\sqrt{1-\ln x}} = 2
    \int_0^1 \frac{1 - \cos x}{x - \sin x} x dx + \int_0^1 \ln(x - \sin x) dx = \ln(1 - \sin 1)
    \int_0^{10} |\sin x| dx = 7 + \cos(10)
    \int_{-1}^{2} \ln|x| dx = 2\ln 2 - 3
    \int_0^2 |x^3 - 2| dx = 3 \cdot 2^{1/3}
    \int_0^{5/2} floor(x) dx = 2
    \int_0^2 \max(x, 1) dx = 5/2
    \int_{-1}^1 \sqrt{x} dx = 2/3 + 2 i/3
    \int_{-8}^1 \sqrt[3]{x} dx = -45/4
    \int_0^{1+i} x^2 dx = (1+i)^3/3
    \int_0^{10^9} e^{-x} dx = 1 - e^{-10^9}
    \int_{-1}^1 x^3 dx = 0
    \int_0^1 \int_0^x e^{x y} y dy dx = \int_0^1 (e^y - e^{y^2}) dy
    \int_0^1 \int_0^1 \frac{1}{1+x y} dy dx = \pi^2/12
";

const SUMS: &str = r"
    \sum_{k=1}^{100} k^2 = 338350
    \sum_{k=1}^{20000} \frac{1}{k(k+1)} = 20000/20001
    \sum_{n=0}^\infty 3^{-n} = 3/2
    \sum_{n=1}^\infty n (-0.9999)^n = -0.9999/1.9999^2
    \sum_{n=1}^\infty \frac{1}{n^2} = \pi^2/6
    \sum_{n=1}^\infty \frac{1}{n(n+1)} = 1
    \sum_{n=0}^\infty \frac{(-1)^n}{2n+1} = \pi/4
    \sum_{n=1}^\infty \frac{\sin n}{n} = (\pi - 1)/2
    \sum_{n=-\infty}^\infty \frac{1}{n^2+4} = \pi\coth(2\pi)/2
    \sum_{n=0}^\infty \frac{7^n}{n!} = e^7
    \sum_{n=0}^\infty \frac{(-1)^n 2^{2n+1}}{(2n+1)!} = \sin 2
    \sum_{n=-\infty}^\infty e^{-\pi n^2} = \pi^{1/4}/\Gamma(3/4)
    \sum_{n=0}^\infty \frac{\binom{2n}{n}}{4^n (2n+1)} = \pi/2
    \sum_{n=2}^\infty (\zeta(n) - 1) = 1
    \sum_{n=1}^\infty (1/n - \ln(1+1/n)) = -digamma(1)
";

#[test]
fn whole_line() {
    check_equal(WHOLE_LINE, 128, 105);
}

#[test]
fn half_line() {
    check_equal(HALF_LINE, 128, 105);
}

#[test]
fn finite_ranges() {
    check_equal(FINITE, 128, 105);
}

#[test]
fn a_tail_that_is_only_bounded_gives_a_few_digits() {
    check_equal(r"\int_1^\infty \frac{x - floor(x)}{x^3} dx = 1 - \pi^2/12", 64, 8);
}

#[test]
fn sums() {
    check_equal(SUMS, 128, 105);
}

#[test]
fn divergence_is_named() {
    for text in [
        r"\int_{-\infty}^{\infty} \frac{e^{3x}}{\cosh^2 x} dx",
        r"\int_{-\infty}^{\infty} \frac{e^{2x}}{\cosh^2 x} dx",
        r"\int_{-\infty}^{\infty} \frac{e^{3x} \sin x}{\cosh^2 x} dx",
        r"\int_{-\infty}^{\infty} \frac{x}{1+x^2} dx",
        r"\int_{-\infty}^{\infty} \tanh x dx",
        r"\int_0^\infty \sin x dx",
        r"\int_1^\infty \frac{\sin^2 x}{x} dx",
        r"\int_2^\infty \frac{dx}{x \ln x}",
        r"\int_{-1}^1 \frac{dx}{x}",
        r"\int_0^1 \frac{dx}{(3x-1)^2}",
        r"\int_0^\pi \tan x dx",
        r"\int_0^{2\pi} \frac{dx}{1+\sin x}",
        r"\sum_{n=1}^\infty \frac{1}{n}",
        r"\sum_{n=0}^\infty 2^n",
    ] {
        let error = value(text, 64).expect_err(text);
        assert!(error.kind() == ErrorKind::Undefined && error.message().contains("diverges"), "{text}: {error}");
    }
}
