"""A pymoo problem and a pymoo algorithm in our views. Either may be left out."""

from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.problems import get_problem

problem = get_problem("g24")
algorithm = DE(pop_size=30)
