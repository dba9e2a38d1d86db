// Package risk turns simulated losses into risk measures.
//
// A positive number is a loss. With n draws sorted from the smallest:
//
//	measure      definition                                        accumulator
//	mean, sd     the sample's, sd with n − 1                       Moments
//	VaR at p     the ceil(np)-th draw                              Tail
//	ES at p      the mean of the worst n(1 − p) draws, with the    Tail
//	             draw at VaR counted fractionally
//	allocation   a part's mean over those draws (ES), or its       Tail
//	             mean given that the total is at VaR
//	curve        any order statistic, within 0.1%                  Curve
//	exceedance   the share of draws past several thresholds        Event
//
// A level is read as the decimal it prints as, so 55 of 100 draws lie at or
// below level 0.55. Draws that tie with VaR share the boundary's weight equally.
// With less than one draw beyond the level, VaR and ES are both the largest draw.
//
// Accumulators take blocks of up to 512 draws. They merge, and give the same
// bits in whatever order the same blocks were added or merged. None keeps all
// the draws, and none is safe for concurrent use.
package risk
