use ode_runtime::prelude::*;

ode! {
    Declarations {
        state x = 1;
        state y: [f64; 3];
        state fn;
        param k;
        parameter m = 1;
        stat z;
        var w;
        const (A, B) = (1, 2);
        #[cfg(test)]
        param n = 1;
        fn () {}
        fn f {}
        fn g(a b) { a }
        fn h(a: 3) { a }
        fn d(a) { a }
        for i in 0..1 {
            state inner;
        }
        d(x) = k;
    }
}

fn main() {}
