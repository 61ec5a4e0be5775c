// A marker that is measured again and again, and a survival time whose hazard depends on each patient's own level of it.
// The patients are simulated, with a true scale of 0.8.
using Examples;

(Table visits, Table patients) = Trial.Simulate(400);

Model marker = Model.FromFormula("level ~ month + treated + (1|patient)", visits, Family.Gaussian());
Model death = Model.FromFormula("Surv(months, died) ~ treated + shared(1|patient)", patients, Family.Weibull());

Posterior posterior = Model.Joint(("marker", marker), ("death", death)).Fit();
Show.Table(posterior);
