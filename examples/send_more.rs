//! SEND + MORE = MONEY, where each letter stands for a different digit.

use fd_solver::{Constraint, Error, Expr, Model, Options, Var};

fn main() -> Result<(), Error> {
    let mut model = Model::new();
    let letters @ [s, e, n, d, m, o, r, y] = [(); 8].map(|()| model.var(0..=9));
    let word = |digits: &[Var]| digits.iter().fold(Expr::from(0), |high, low| 10 * high + low);
    model.post(Constraint::all_different(letters));
    model.post(s.differs_from(0) & m.differs_from(0));
    model.post((word(&[s, e, n, d]) + word(&[m, o, r, e])).equals(word(&[m, o, n, e, y])));

    for solution in model.solutions(&Options::new())? {
        let [s, e, n, d, m, o, r, y] = letters.map(|letter| solution[letter]);
        println!("{s}{e}{n}{d} + {m}{o}{r}{e} = {m}{o}{n}{e}{y}");
    }
    Ok(())
}
