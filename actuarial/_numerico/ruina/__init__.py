"""Núcleos de la probabilidad de ruina. En una retícula, el dinero se mide en pasos."""
