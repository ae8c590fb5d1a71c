# `sam build` runs this. The wheels are Lambda's own, whatever machine builds them.
PYTHON ?= python3.13
LAYER = $(ARTIFACTS_DIR)/python

# SAM's zips drop file times, so bytecode that is checked against them would be thrown away at every cold start.
build-PackageLayer:
	$(PYTHON) -m pip install --quiet --requirement requirements.txt --target "$(LAYER)" --no-deps --no-compile \
		--only-binary :all: --platform manylinux_2_28_x86_64 --platform manylinux_2_27_x86_64 --platform manylinux2014_x86_64
	$(PYTHON) -c "import shutil, sys; shutil.copytree('tvws_rx', sys.argv[1], ignore=shutil.ignore_patterns('__pycache__'))" "$(LAYER)/tvws_rx"
	$(PYTHON) -m compileall -q -f -j 0 -x '[/\\]tests[/\\]' --invalidation-mode unchecked-hash -s "$(ARTIFACTS_DIR)" -p /opt "$(LAYER)"
