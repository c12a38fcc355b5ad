// The portfolio of least variance that earns a given return, once as a quadratic and once as a semidefinite program.
open Pennon
open type Pennon.Functions

let returns = [| 1.0; 2.0; 3.0 |]
let factor = array2D [ [ 1.0; 0.0; 0.0 ]; [ 0.0; 1.0; 0.0 ]; [ 0.0; 0.0; 1.0 ] ]

let model = Model()
let w = model.Variables(3, name = "w")
let target = model.Parameter(2.5, "target")
let earning = model.Add(Dot(returns, w) >== target, "earning")
model.Add(Sum w == 1.0, "budget") |> ignore
model.Add [ 0.0 <== w; w <== [| 0.9; 0.8; 0.7 |] ] |> ignore
model.Minimize(0.5 * SumSquares(factor * w))
printfn "%O" model
let quadratic = model.Solve().EnsureOptimal()

// By the Schur complement, this matrix is positive semidefinite just when |factor w|² <= 2t.
let t = model.Variable(name = "t")
let exposure, corner = factor * w, 2.0 * t
model.Add(Psd(VStack(HStack(Identity 3, exposure), Concat(exposure, corner)))) |> ignore
model.Minimize t
let semidefinite = model.Solve().EnsureOptimal()

// Lagrange's conditions give w = (1, 4, 7) / 12, where the return has a price of 1/4.
let check name (actual: float) expected =
    printfn "%s: %.4f" name actual
    if not (abs (actual - expected) < 1e-3) then failwith $"{name} should be {expected}."

check "largest holding" (quadratic.Value w[2]) (7.0 / 12.0)
check "price of return" (quadratic.Dual earning) 0.25
check "the same, as a matrix inequality" (semidefinite.Value w[2]) (7.0 / 12.0)
check "any expression" (quadratic.Value((12.0 * w[0] + 1.0) ** 2.0 / 4.0)) 1.0
