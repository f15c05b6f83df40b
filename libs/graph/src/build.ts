import { type Feature, type FeatureRequests, isPlatformName, type Links, requestedFeatures } from '@kerf/manifest';
import type { Member, Workspace } from '@kerf/workspace';
import type { EdgeKind, Graph, GraphEdge, GraphNode, GraphOptions } from './types';

class GraphBuilder {
  readonly nodes = new Map<string, GraphNode>();
  readonly edges = new Map<string, GraphEdge>();

  constructor(
    private readonly members: Workspace['members'],
    private readonly options: GraphOptions,
  ) {}

  addMember({ name, manifest }: Member): void {
    const id = this.packageNode(name);
    const outside = this.options.outside ?? false;
    this.addLinks(id, 'require', manifest.require, manifest.requireFeature, outside);
    if (this.options.dev) this.addLinks(id, 'require-dev', manifest.requireDev, manifest.requireFeature, outside);
    this.addRequests(id, manifest.requireFeature);
    for (const feature of manifest.features.values()) this.addFeature(name, feature);
  }

  private addFeature(owner: string, feature: Feature): void {
    const id = this.featureNode(owner, feature.name);
    this.addEdge({ from: owner, to: id, kind: 'offers' });
    this.addLinks(id, 'require', feature.require, feature.requireFeature, true);
    this.addRequests(id, feature.requireFeature);
    for (const kind of ['implies', 'excludes'] as const) {
      for (const other of feature[kind]) this.addEdge({ from: id, to: this.featureNode(owner, other), kind });
    }
  }

  private addLinks(from: string, kind: EdgeKind, links: Links, requests: FeatureRequests, outside: boolean): void {
    for (const [name, constraint] of links) {
      const member = this.members.get(name);
      if (member?.featureOf) {
        this.addRequests(from, new Map([[member.featureOf.package, [member.featureOf.feature]]]));
      } else if (member || requests.has(name) || (outside && !isPlatformName(name))) {
        this.addEdge({ from, to: this.packageNode(name), kind, constraint });
        if (member && !requests.has(name)) this.addRequests(from, new Map([[name, ['default']]]));
      }
    }
  }

  private addRequests(from: string, requests: FeatureRequests): void {
    for (const [name, list] of requests) {
      const declared = this.members.get(name)?.manifest.features;
      for (const feature of declared ? requestedFeatures(declared, list) : list) {
        this.addEdge({ from, to: this.featureNode(name, feature), kind: 'require-feature' });
      }
    }
  }

  private addEdge(edge: GraphEdge): void {
    this.edges.set(JSON.stringify([edge.from, edge.kind, edge.to]), edge);
  }

  private packageNode(name: string): string {
    this.nodes.set(name, { id: name, kind: this.members.has(name) ? 'member' : 'outside', package: name });
    return name;
  }

  private featureNode(owner: string, feature: string): string {
    const id = `${owner}[${feature}]`;
    const description = this.members.get(owner)?.manifest.features.get(feature)?.description;
    this.nodes.set(id, { id, kind: 'feature', package: owner, feature, description });
    return id;
  }
}

/** The members, their features and the links between them. A metapackage is drawn as the feature that it stands for. */
export function buildGraph({ members }: Pick<Workspace, 'members'>, options: GraphOptions = {}): Graph {
  const builder = new GraphBuilder(members, options);
  for (const member of members.values()) if (!member.featureOf) builder.addMember(member);
  return { nodes: [...builder.nodes.values()], edges: [...builder.edges.values()] };
}
