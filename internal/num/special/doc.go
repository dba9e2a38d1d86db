// Package special has the normal, gamma, beta and t distribution functions and
// their inverses. Each keeps its relative accuracy in both tails, so quantiles
// are asked for by normal score and not by a probability that rounds to 1.
package special
