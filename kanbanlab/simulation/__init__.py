"""One general line model, on two engines that give the same answer."""
