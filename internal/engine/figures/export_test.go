package figures

// MostNodesSideBySide lets a test take a small tree for a very large one.
var MostNodesSideBySide = &mostNodesSideBySide
