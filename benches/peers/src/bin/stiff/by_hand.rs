//! The fields, and the products of their Jacobians with a vector `v`, as a user of diffsol writes them.

pub fn rober(y: &[f64], out: &mut [f64]) {
    let (exchange, production) = (0.04 * y[0] - 1e4 * y[1] * y[2], 3e7 * y[1] * y[1]);
    out.copy_from_slice(&[-exchange, exchange - production, production]);
}

pub fn rober_product(y: &[f64], v: &[f64], out: &mut [f64]) {
    let (exchange, production) = (0.04 * v[0] - 1e4 * (v[1] * y[2] + y[1] * v[2]), 6e7 * y[1] * v[1]);
    out.copy_from_slice(&[-exchange, exchange - production, production]);
}

pub fn hires(y: &[f64], out: &mut [f64]) {
    hires_linear(y, 280.0 * y[5] * y[7], out);
    out[0] += 0.0007;
}

pub fn hires_product(y: &[f64], v: &[f64], out: &mut [f64]) {
    hires_linear(v, 280.0 * (v[5] * y[7] + y[5] * v[7]), out);
}

#[inline(always)]
fn hires_linear(y: &[f64], binding: f64, out: &mut [f64]) {
    out.copy_from_slice(&[
        -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2],
        1.71 * y[0] - 8.75 * y[1],
        -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4],
        8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3],
        -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6],
        -binding + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6],
        binding - 1.81 * y[6],
        -binding + 1.81 * y[6],
    ]);
}

pub fn vdpol(y: &[f64], out: &mut [f64]) {
    out.copy_from_slice(&[y[1], 1e6 * ((1.0 - y[0] * y[0]) * y[1] - y[0])]);
}

pub fn vdpol_product(y: &[f64], v: &[f64], out: &mut [f64]) {
    out.copy_from_slice(&[v[1], 1e6 * ((1.0 - y[0] * y[0]) * v[1] - (2.0 * y[0] * y[1] + 1.0) * v[0])]);
}

pub fn orego(y: &[f64], out: &mut [f64]) {
    out.copy_from_slice(&[
        77.27 * (y[1] + y[0] * (1.0 - 8.375e-6 * y[0] - y[1])),
        (1.0 / 77.27) * (y[2] - (1.0 + y[0]) * y[1]),
        0.161 * (y[0] - y[2]),
    ]);
}

pub fn orego_product(y: &[f64], v: &[f64], out: &mut [f64]) {
    out.copy_from_slice(&[
        77.27 * ((1.0 - y[0]) * v[1] + (1.0 - 2.0 * 8.375e-6 * y[0] - y[1]) * v[0]),
        (1.0 / 77.27) * (v[2] - (1.0 + y[0]) * v[1] - y[1] * v[0]),
        0.161 * (v[0] - v[2]),
    ]);
}

pub fn pollu(y: &[f64], out: &mut [f64]) {
    let y = &y[..20];
    let rates = [
        0.35 * y[0],
        26.6 * y[1] * y[3],
        1.23e4 * y[4] * y[1],
        8.6e-4 * y[6],
        8.2e-4 * y[6],
        1.5e4 * y[6] * y[5],
        1.3e-4 * y[8],
        2.4e4 * y[8] * y[5],
        1.65e4 * y[10] * y[1],
        9e3 * y[10] * y[0],
        0.022 * y[12],
        1.2e4 * y[9] * y[1],
        1.88 * y[13],
        1.63e4 * y[0] * y[5],
        4.8e6 * y[2],
        3.5e-4 * y[3],
        0.0175 * y[3],
        1e8 * y[15],
        4.44e11 * y[15],
        1240.0 * y[16] * y[5],
        2.1 * y[18],
        5.78 * y[18],
        0.0474 * y[0] * y[3],
        1780.0 * y[18] * y[0],
        3.12 * y[19],
    ];
    pollu_balance(&rates, out);
}

pub fn pollu_product(y: &[f64], v: &[f64], out: &mut [f64]) {
    let (y, v) = (&y[..20], &v[..20]);
    let rates = [
        0.35 * v[0],
        26.6 * (v[1] * y[3] + y[1] * v[3]),
        1.23e4 * (v[4] * y[1] + y[4] * v[1]),
        8.6e-4 * v[6],
        8.2e-4 * v[6],
        1.5e4 * (v[6] * y[5] + y[6] * v[5]),
        1.3e-4 * v[8],
        2.4e4 * (v[8] * y[5] + y[8] * v[5]),
        1.65e4 * (v[10] * y[1] + y[10] * v[1]),
        9e3 * (v[10] * y[0] + y[10] * v[0]),
        0.022 * v[12],
        1.2e4 * (v[9] * y[1] + y[9] * v[1]),
        1.88 * v[13],
        1.63e4 * (v[0] * y[5] + y[0] * v[5]),
        4.8e6 * v[2],
        3.5e-4 * v[3],
        0.0175 * v[3],
        1e8 * v[15],
        4.44e11 * v[15],
        1240.0 * (v[16] * y[5] + y[16] * v[5]),
        2.1 * v[18],
        5.78 * v[18],
        0.0474 * (v[0] * y[3] + y[0] * v[3]),
        1780.0 * (v[18] * y[0] + y[18] * v[0]),
        3.12 * v[19],
    ];
    pollu_balance(&rates, out);
}

#[inline(always)]
fn pollu_balance(r: &[f64; 25], out: &mut [f64]) {
    let out = &mut out[..20];
    out[0] = -r[0] - r[9] - r[13] - r[22] - r[23] + r[1] + r[2] + r[8] + r[10] + r[11] + r[21] + r[24];
    out[1] = -r[1] - r[2] - r[8] - r[11] + r[0] + r[20];
    out[2] = -r[14] + r[0] + r[16] + r[18] + r[21];
    out[3] = -r[1] - r[15] - r[16] - r[22] + r[14];
    out[4] = -r[2] + 2.0 * r[3] + r[5] + r[6] + r[12] + r[19];
    out[5] = -r[5] - r[7] - r[13] - r[19] + r[2] + 2.0 * r[17];
    out[6] = -r[3] - r[4] - r[5] + r[12];
    out[7] = r[3] + r[4] + r[5] + r[6];
    out[8] = -r[6] - r[7];
    out[9] = -r[11] + r[6] + r[8];
    out[10] = -r[8] - r[9] + r[7] + r[10];
    out[11] = r[8];
    out[12] = -r[10] + r[9];
    out[13] = -r[12] + r[11];
    out[14] = r[13];
    out[15] = -r[17] - r[18] + r[15];
    out[16] = -r[19];
    out[17] = r[19];
    out[18] = -r[20] - r[21] - r[23] + r[22] + r[24];
    out[19] = -r[24] + r[23];
}
