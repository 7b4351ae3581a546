from hscp_excel.apps.cli import run

run()
