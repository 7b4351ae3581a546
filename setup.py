"""What pyproject.toml cannot say: where templates/ goes in the package, and where scratch output goes."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["hscp_excel*"]), "hscp_excel.templates"],
    package_dir={"hscp_excel.templates": "templates"},
    package_data={"": ["py.typed", "**/*.po", "**/*.csv", "**/*.wasm"], "hscp_excel.templates": ["**/*"]},
    # build/ holds packaging sources, so setuptools must not use it.
    options={"build": {"build_base": ".scratch/setuptools"}},
)
