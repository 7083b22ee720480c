g3 1 1 0	# maximize log(v0) + v3 - 2 v2 subject to 1 <= v3^2 + v2 <= 9 and v0 - v2 = 1, where v3 = v0 v1
 3 2 1 1 1	# variables, constraints, objectives, ranges, equalities
 1 1	# nonlinear constraints, objectives
 0 0	# network constraints
 2 2 2	# nonlinear variables in constraints, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 0 0 0 0	# discrete variables
 5 3	# nonzeros in the Jacobian, the gradient
 0 0	# longest names
 1 0 0 0 0	# defined variables
V3 0 0
o2
v0
v1
C0
o5
v3
n2
C1
n0
O0 1
o0
o43
v0
v3
x2
0 2
1 1.5
r
0 1 9
4 1
b
2 0.5
3
1 4
k2
2
3
J0 3
0 0
1 0
2 1
J1 2
0 1
2 -1
G0 3
0 0
1 0
2 -2
