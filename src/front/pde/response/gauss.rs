//! The Gauss rule of a weighted sum: a few points that sum every polynomial of twice their number's degree as it does.

/// A sweep of the QL method cubes the error, so this many are never needed.
const MAX_SWEEPS: usize = 40;

/// The rule of `count` points for the sum with these points and weights, unless its squares are not all positive.
pub(super) fn rule(sum: &[(f64, f64)], count: usize) -> Option<Vec<(f64, f64)>> {
    let total: f64 = sum.iter().map(|(_, weight)| weight).sum();
    let product = |p: &[f64], q: &[f64]| sum.iter().zip(p).zip(q).map(|(((_, w), p), q)| w * p * q).sum::<f64>();
    // Stieltjes' procedure. Where rounding spoils orthogonality, a point comes twice and the two share its weight.
    let (mut diagonal, mut beside) = (Vec::new(), Vec::new());
    let mut polynomials = vec![vec![total.sqrt().recip(); sum.len()]];
    for degree in 0..count {
        let mut next: Vec<f64> = polynomials[degree].iter().zip(sum).map(|(p, (x, _))| x * p).collect();
        diagonal.push(product(&next, &polynomials[degree]));
        for earlier in polynomials.iter().rev().take(2) {
            let overlap = product(&next, earlier);
            next.iter_mut().zip(earlier).for_each(|(next, earlier)| *next -= overlap * earlier);
        }
        let norm = Some(product(&next, &next).sqrt()).filter(|norm| norm.is_normal())?;
        next.iter_mut().for_each(|value| *value /= norm);
        beside.push(norm);
        polynomials.push(next);
    }
    let first_components = diagonalise(&mut diagonal, &mut beside)?;
    Some(diagonal.into_iter().zip(first_components).map(|(x, first)| (x, total * first * first)).collect())
}

/// Leaves the eigenvalues of a symmetric tridiagonal matrix in `diagonal`, and returns the first component of each
/// eigenvector. This is the implicit QL method, as Golub and Welsch use it.
fn diagonalise(diagonal: &mut [f64], beside: &mut [f64]) -> Option<Vec<f64>> {
    let count = diagonal.len();
    let mut first = vec![0.0; count];
    first[0] = 1.0;
    for low in 0..count {
        for sweep in 0.. {
            let splits = |&i: &usize| beside[i].abs() <= f64::EPSILON * (diagonal[i].abs() + diagonal[i + 1].abs());
            let high = (low..count - 1).find(splits).unwrap_or(count - 1);
            if high == low {
                break;
            }
            if sweep == MAX_SWEEPS {
                return None;
            }
            let gap = (diagonal[low + 1] - diagonal[low]) / (2.0 * beside[low]);
            let mut pivot =
                diagonal[high] - diagonal[low] + beside[low] / (gap + (gap * gap + 1.0).sqrt().copysign(gap));
            let (mut sin, mut cos, mut shift) = (1.0, 1.0, 0.0);
            for i in (low..high).rev() {
                let (bulge, entry) = (sin * beside[i], cos * beside[i]);
                beside[i + 1] = (bulge * bulge + pivot * pivot).sqrt();
                (sin, cos) = (bulge / beside[i + 1], pivot / beside[i + 1]);
                let lower = diagonal[i + 1] - shift;
                let turned = (diagonal[i] - lower) * sin + 2.0 * cos * entry;
                shift = sin * turned;
                (diagonal[i + 1], pivot) = (lower + shift, cos * turned - entry);
                (first[i], first[i + 1]) = (cos * first[i] - sin * first[i + 1], sin * first[i] + cos * first[i + 1]);
            }
            diagonal[low] -= shift;
            (beside[low], beside[high]) = (pivot, 0.0);
        }
    }
    Some(first)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_sums_polynomials_as_its_sum_does() {
        let sum: Vec<(f64, f64)> = (1..50).map(f64::from).map(|n| (n.recip(), n.powi(-2))).collect();
        let moment = |points: &[(f64, f64)], power: i32| points.iter().map(|(x, w)| w * x.powi(power)).sum::<f64>();
        let short = rule(&sum, 6).unwrap();
        assert!((0..12).all(|power| (moment(&short, power) - moment(&sum, power)).abs() < 1e-14));
        assert!(rule(&[(0.0, 1.0), (1.0, -0.5)], 1).is_none());
    }
}
