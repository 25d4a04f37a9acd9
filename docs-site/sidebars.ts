import type { SidebarsConfig } from "@docusaurus/plugin-content-docs";
import reference from "./docs/api/sidebar";

const sidebars: SidebarsConfig = {
  guides: ["intro", "guides/auth", "guides/users", "guides/pagination", "guides/graphql"],
  reference,
};

export default sidebars;
